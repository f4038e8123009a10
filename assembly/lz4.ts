// Decodes the LZ4 block format. Each sequence is a token, literals, a 2-byte offset and a match
// length; the last has only literals. formats/arrow/compression.ts reads the frame around the
// blocks.
import { copyText } from './cells';

const MIN_MATCH = 4;

/**
 * Copies `length` bytes from `offset` bytes back. A match may overlap the bytes that it writes, so
 * no step is longer than the offset. It may write a little past the end.
 */
export function copyMatch(to: usize, offset: usize, length: usize): void {
  const from = to - offset;
  if (offset >= 16) return inline.always(copyText(to, from, <i32>length));
  let done: usize = 0;
  if (offset >= 8) for (; done < length; done += 8) store<u64>(to + done, load<u64>(from + done));
  else for (; done < length; done++) store<u8>(to + done, load<u8>(from + done));
}

/**
 * Unpacks the block at `at` to `out`. Matches may reach back to the address `windowStart`. Returns
 * the number of bytes written, or -1 if the block is damaged or holds more than `capacity`.
 */
export function unpackLz4(
  at: usize,
  size: usize,
  windowStart: usize,
  out: usize,
  capacity: usize
): i32 {
  const end = at + size;
  const limit = out + capacity;
  let to = out;
  while (at < end) {
    const token = <usize>load<u8>(at++);
    let length = token >> 4;
    for (let more = length === 15; more && at < end; at++) {
      length += load<u8>(at);
      more = load<u8>(at) === 255;
    }
    if (length > end - at || length > limit - to) return -1;
    inline.always(copyText(to, at, <i32>length));
    to += length;
    at += length;
    if (at === end) break;
    if (end - at < 2) return -1;
    const offset = <usize>load<u16>(at);
    at += 2;
    length = (token & 15) + MIN_MATCH;
    for (let more = (token & 15) === 15; more && at < end; at++) {
      length += load<u8>(at);
      more = load<u8>(at) === 255;
    }
    if (offset === 0 || offset > to - windowStart || length > limit - to) return -1;
    inline.always(copyMatch(to, offset, length));
    to += length;
  }
  return <i32>(to - out);
}
