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

/**
 * Little-endian UTF-16 as UTF-8. A lone surrogate becomes U+FFFD. Gives the length, which is at most
 * one and a half times `length`.
 */
export function decodeUtf16(start: usize, length: i32, out: usize): i32 {
  const end = start + length;
  let to = out;
  for (let at = start; at < end;) {
    const units = v128.load(at);
    v128.store(to, i8x16.narrow_i16x8_u(units, units));
    const others = i16x8.bitmask(i16x8.gt_u(units, i16x8.splat(127)));
    if (others === 0 && at + 16 <= end) {
      at += 16;
      to += 8;
      continue;
    }
    const plain = min<usize>(ctz(others), (end - at) >> 1);
    to += plain;
    if ((at += 2 * plain) === end) break;
    let code = <u32>load<u16>(at);
    at += 2;
    if ((code & 0xf800) === 0xd800) {
      const low = <u32>load<u16>(at);
      const isPair = code < 0xdc00 && at < end && (low & 0xfc00) === 0xdc00;
      code = isPair ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : 0xfffd;
      if (isPair) at += 2;
    }
    // A first byte, and this many more with six bits each.
    let more = 1 + u32(code >= 0x800) + u32(code >= 0x10000);
    store<u8>(to++, (0xff80 >> more) | (code >> (6 * more)));
    while (more-- > 0) store<u8>(to++, 0x80 | ((code >> (6 * more)) & 63));
  }
  return <i32>(to - out);
}
