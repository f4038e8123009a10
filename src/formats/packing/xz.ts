// The xz container, and the LZMA2 chunks in its blocks.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { damaged, UnsupportedError, wrongChecksum } from './errors';
import { History } from './window';
import { PackedInput } from './input';

const MAGIC = 'fd377a585a00';
const LZMA2 = 0x21;

interface Check {
  add(piece: Buffer): void;
  digest(): Buffer;
}

function crcCheck(bytes: number, next: (piece: Buffer, before: bigint) => bigint): Check {
  let crc = 0n;
  return {
    add: piece => void (crc = next(piece, crc)),
    digest: () => Buffer.from(BigInt64Array.of(crc).buffer, 0, bytes)
  };
}

const CHECKS: Readonly<Record<number, (history: History) => Check>> = {
  0: () => crcCheck(0, () => 0n),
  1: () => crcCheck(4, (piece, crc) => BigInt(crc32(piece, Number(crc)))),
  4: ({ loops }) => crcCheck(8, (piece, crc) => loops.crc64(piece.byteOffset, piece.length, crc)),
  10: () => {
    const hash = createHash('sha256');
    return { add: piece => void hash.update(piece), digest: () => hash.digest() };
  }
};

/** Each piece lasts until the next is asked for. */
export function* unpackXz(input: PackedInput): Generator<Buffer> {
  const history = new History();
  while (input.left > 0) {
    const start = input.take(4);
    // Zeros may pad a stream.
    if (start.some(Boolean))
      yield* unpackStream(Buffer.concat([start, input.take(8)]), input, history);
    yield start.subarray(0, 0);
  }
}

function* unpackStream(header: Buffer, input: PackedInput, history: History): Generator<Buffer> {
  if (header.toString('hex', 0, 6) !== MAGIC) throw damaged();
  const flags = checked(header.subarray(6));
  const newCheck = CHECKS[flags[1]];
  if (!newCheck) throw new UnsupportedError('it has an unknown kind of checksum');
  const sizes: number[] = [];
  const start = input.left;
  const align = (): unknown => input.take((4 - ((start - input.left) % 4)) % 4);
  for (let words; (words = input.number(1)) !== 0;) {
    const reach = reachOf(checked(Buffer.concat([Buffer.of(words), input.take(4 * words + 3)])));
    const check = newCheck(history);
    let size = 0;
    for (const piece of unpackChunks(input, history, reach)) {
      check.add(piece);
      size += piece.length;
      yield piece;
    }
    align();
    const digest = check.digest();
    if (!input.take(digest.length).equals(digest)) throw wrongChecksum();
    sizes.push(size);
  }
  // The index lists the blocks again, which shows if one was lost.
  if (varint(input) !== sizes.length) throw damaged();
  for (const size of sizes) {
    varint(input);
    if (varint(input) !== size) throw damaged();
  }
  align();
  if (input.take(16).toString('latin1', 14) !== 'YZ') throw damaged();
}

/** A header without the checksum that ends it. */
function checked(header: Buffer): Buffer {
  const body = header.subarray(0, -4);
  if (crc32(body) !== header.readUInt32LE(body.length)) throw wrongChecksum();
  return body;
}

function varint(input: PackedInput): number {
  for (let value = 0, weight = 1; weight < 2 ** 63; weight *= 128) {
    const byte = input.number(1);
    value += weight * (byte & 127);
    if (byte < 128) return value;
  }
  throw damaged();
}

function reachOf(blockHeader: Buffer): number {
  const fields = PackedInput.ofBytes(blockHeader.subarray(1));
  const flags = fields.number(1);
  for (const hasSize of [64, 128]) if (flags & hasSize) varint(fields);
  if (flags & 3 || varint(fields) !== LZMA2)
    throw new UnsupportedError('it has a filter besides LZMA2. Unpack it with xz first.');
  const [, bits] = fields.take(2);
  return (2 + (bits & 1)) * 2 ** (11 + (bits >> 1));
}

function* unpackChunks(input: PackedInput, history: History, reach: number): Generator<Buffer> {
  const [STORED_ANEW, STORED, PACKED, NEW_STATE, NEW_PROPERTIES, PACKED_ANEW] = [
    1, 2, 0x80, 0xa0, 0xc0, 0xe0
  ];
  const { loops } = history;
  const size = (): number => input.take(2).readUInt16BE() + 1;
  let done: number | undefined;
  let properties: number | undefined;
  for (let control; (control = input.number(1)) !== 0;) {
    if (control === STORED_ANEW || control >= PACKED_ANEW) {
      history.clear();
      [done, properties] = [0, undefined];
    }
    if (done === undefined || (control > STORED && control < PACKED)) throw damaged();
    let piece;
    if (control < PACKED) piece = history.add(input.take(size()), reach);
    else {
      const [count, packed, before] = [((control & 31) << 16) + size(), size(), done];
      if (control >= NEW_PROPERTIES) properties = input.number(1);
      if (properties === undefined || (control >= NEW_STATE && !loops.resetLzma(properties)))
        throw damaged();
      piece = history.add(input.take(packed), reach, (at, length, start, out) =>
        loops.unpackLzma(at, length, start, out, count, before)
      );
    }
    done += piece.length;
    yield piece;
  }
}
