// Reads the xz container, and the LZMA2 chunks in its blocks. Sections are those of "The .xz File
// Format". assembly/lzma.ts decodes the chunks.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { damaged, trailingData, UnsupportedError, wrongChecksum } from './errors';
import { SlidingWindow } from './window';
import { PackedInput } from './input';

const MAGIC = 'fd377a585a00';
const LZMA2_FILTER_ID = 0x21;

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

/** By the check ID in the Stream Flags (§2.1.1.2): none, CRC32, CRC64 and SHA-256. */
const CHECKS: Readonly<Record<number, (window: SlidingWindow) => Check>> = {
  0: () => crcCheck(0, () => 0n),
  1: () => crcCheck(4, (piece, crc) => BigInt(crc32(piece, Number(crc)))),
  4: window =>
    crcCheck(8, (piece, crc) => window.decoders.crc64(piece.byteOffset, piece.length, crc)),
  10: () => {
    const hash = createHash('sha256');
    return { add: piece => void hash.update(piece), digest: () => hash.digest() };
  }
};

/** Unpacks every stream of the input. Each piece is overwritten when the next is asked for. */
export function* unpackXz(input: PackedInput, window = new SlidingWindow()): Generator<Buffer> {
  while (input.left > 0) {
    if (input.startsWith(MAGIC)) yield* unpackStream(input, window);
    else if (!input.skipPadding()) throw trailingData('xz');
    yield Buffer.alloc(0);
  }
}

function* unpackStream(input: PackedInput, window: SlidingWindow): Generator<Buffer> {
  const flags = withoutCrc32(input.take(12).subarray(6));
  const newCheck = CHECKS[flags[1]];
  if (!newCheck) throw new UnsupportedError('it has an unknown kind of checksum');
  const sizes: number[] = [];
  const start = input.left;
  const skipPadding = (): unknown => input.take((4 - ((start - input.left) % 4)) % 4);
  // A block (§3) starts with its header's size, in units of four bytes. A zero starts the Index.
  for (let headerSize; (headerSize = input.number(1)) !== 0;) {
    const dictionarySize = dictionarySizeOf(
      withoutCrc32(Buffer.concat([Buffer.of(headerSize), input.take(4 * headerSize + 3)]))
    );
    const check = newCheck(window);
    let size = 0;
    for (const piece of unpackChunks(input, window, dictionarySize)) {
      check.add(piece);
      size += piece.length;
      yield piece;
    }
    skipPadding();
    const digest = check.digest();
    if (!input.take(digest.length).equals(digest)) throw wrongChecksum();
    sizes.push(size);
  }
  // The Index (§4) lists each block's Unpadded Size and Uncompressed Size, which shows if one was
  // lost.
  if (varint(input) !== sizes.length) throw damaged();
  for (const size of sizes) {
    varint(input);
    if (varint(input) !== size) throw damaged();
  }
  skipPadding();
  // The Index's CRC32, and the Stream Footer (§2.1.2), of which only the magic bytes are checked.
  if (input.take(16).toString('latin1', 14) !== 'YZ') throw damaged();
}

/** Checks the CRC32 that ends a header, and returns the bytes before it. */
function withoutCrc32(header: Buffer): Buffer {
  const body = header.subarray(0, -4);
  if (crc32(body) !== header.readUInt32LE(body.length)) throw wrongChecksum();
  return body;
}

/** A multibyte integer (§1.2). */
function varint(input: PackedInput): number {
  for (let value = 0, weight = 1; weight < 2 ** 63; weight *= 128) {
    const byte = input.number(1);
    value += weight * (byte & 127);
    if (byte < 128) return value;
  }
  throw damaged();
}

/** Reads a Block Header (§3.1), whose only filter must be LZMA2 (§5.3.1). */
function dictionarySizeOf(blockHeader: Buffer): number {
  const fields = PackedInput.ofBytes(blockHeader.subarray(1));
  const flags = fields.number(1);
  for (const hasSize of [64, 128]) if (flags & hasSize) varint(fields);
  if (flags & 3 || varint(fields) !== LZMA2_FILTER_ID)
    throw new UnsupportedError('it has a filter besides LZMA2. Unpack it with xz first.');
  const [, bits] = fields.take(2);
  return (2 + (bits & 1)) * 2 ** (11 + (bits >> 1));
}

/**
 * Each chunk starts with a control byte. From 0x80 on it holds LZMA data: the top bits say what is
 * reset, each level including those below it, and the low five are the top of the unpacked size.
 */
function* unpackChunks(
  input: PackedInput,
  window: SlidingWindow,
  dictionarySize: number
): Generator<Buffer> {
  const [
    UNCOMPRESSED_WITH_RESET,
    UNCOMPRESSED,
    LZMA,
    STATE_RESET,
    NEW_PROPERTIES,
    DICTIONARY_RESET
  ] = [1, 2, 0x80, 0xa0, 0xc0, 0xe0];
  const size = (): number => input.take(2).readUInt16BE() + 1;
  let sinceReset: number | undefined;
  let properties: number | undefined;
  for (let control; (control = input.number(1)) !== 0;) {
    if (control === UNCOMPRESSED_WITH_RESET || control >= DICTIONARY_RESET) {
      window.clear();
      [sinceReset, properties] = [0, undefined];
    }
    if (sinceReset === undefined || (control > UNCOMPRESSED && control < LZMA)) throw damaged();
    let piece;
    if (control < LZMA) piece = window.add(input.take(size()), dictionarySize);
    else {
      const [count, packed, before] = [((control & 31) << 16) + size(), size(), sinceReset];
      if (control >= NEW_PROPERTIES) properties = input.number(1);
      if (
        properties === undefined ||
        (control >= STATE_RESET && !window.decoders.resetLzma(properties))
      )
        throw damaged();
      piece = window.add(input.take(packed), dictionarySize, (at, length, start, out) =>
        window.decoders.unpackLzma(at, length, start, out, count, before)
      );
    }
    sinceReset += piece.length;
    yield piece;
  }
}
