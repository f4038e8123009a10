/**
 * Text in a one-byte code page as UTF-8. For each byte from 128 on, `table` has up to three bytes and
 * then their count, which is 0 if the code page lacks it. Gives the length, or -1 at such a byte.
 */
export function decodeCodePage(start: usize, length: i32, table: usize, out: usize): i32 {
  const end = start + length;
  let to = out;
  for (let at = start; at < end;) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const plain = min<usize>(ctz(i8x16.bitmask(bytes) | 0x10000), end - at);
    at += plain;
    to += plain;
    if (plain === 16 || at === end) continue;
    const letter = load<u32>(table + ((<usize>load<u8>(at++) - 128) << 2));
    if (letter === 0) return -1;
    store<u32>(to, letter);
    to += letter >> 24;
  }
  return <i32>(to - out);
}
