// Every compression behind one interface: part of a file in, pieces out.
import fs from 'node:fs';
import { pipeline, Readable, type Transform } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip, createInflateRaw } from 'node:zlib';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { PackedInput } from './input';

const PIECE_BYTES = 1 << 20;
const TURN_MS = 15;

export interface PackedRange {
  readonly content: Content;
  readonly start: number;
  readonly end: number;
  /** Told how many of the packed bytes have been read. */
  readonly onRead?: (done: number) => void;
}

export type Codec = (packed: PackedRange) => AsyncIterable<Buffer>;

export async function* stored({
  content,
  start,
  end,
  onRead
}: PackedRange): AsyncGenerator<Buffer> {
  if (end <= start) return;
  const file = fs.createReadStream(content.path(), {
    start,
    end: end - 1,
    highWaterMark: PIECE_BYTES / 4
  });
  for await (const piece of file) {
    yield piece;
    onRead?.(file.bytesRead);
  }
}

/** Node's own, which work on other threads. */
const zlibCodec =
  (create: (options: { chunkSize: number }) => Transform): Codec =>
  packed =>
    pipeline(
      Readable.from(stored(packed), { objectMode: false }),
      create({ chunkSize: PIECE_BYTES }),
      () => undefined
    );

/** Ours, which take turns with the rest of the process. */
function wasmCodec(load: () => Promise<(input: PackedInput) => Iterable<Buffer>>): Codec {
  return async function* ({ content, start, end, onRead }) {
    const { signal } = currentScope();
    const unpack = await load();
    const descriptor = fs.openSync(content.path(), 'r');
    try {
      const input = PackedInput.ofFile(descriptor, start, end);
      let turnEnd = performance.now() + TURN_MS;
      for (const piece of unpack(input)) {
        if (piece.length > 0) yield Buffer.from(piece);
        if (performance.now() < turnEnd) continue;
        onRead?.(end - start - input.left);
        await nextTurn();
        signal?.throwIfAborted();
        turnEnd = performance.now() + TURN_MS;
      }
    } finally {
      fs.closeSync(descriptor);
    }
  };
}

export const deflate = zlibCodec(createInflateRaw);
export const zstd = wasmCodec(async () => (await import('./zstd')).unpackZstd);
export const bzip2 = wasmCodec(async () => (await import('./bzip2')).unpackBzip2);
export const xz = wasmCodec(async () => (await import('./xz')).unpackXz);

/** By a file's first bytes, in hexadecimal. Zstandard may start with a frame that is skipped. */
const SIGNATURES: readonly [RegExp, Codec][] = [
  [/^1f8b/, zlibCodec(createGunzip)],
  [/^(28b52ffd|5.2a4d18)/, zstd],
  [/^425a683[1-9](314159265359|177245385090)/, bzip2],
  [/^fd377a585a00/, xz]
];

export function codecOf(content: Content): Codec | undefined {
  const head = Buffer.from(content.head(10)).toString('hex');
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}
