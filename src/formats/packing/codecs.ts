// This folder unpacks compressed files and archives for ../read.ts. This file puts every
// compression behind one interface, `Codec`. gzip.ts drives Node's zlib. zstd.ts, bzip2.ts and xz.ts read their containers from
// an input.ts, and pass the blocks to assembly/, with window.ts holding earlier output. zip.ts and
// tar.ts list an archive's members, and members.ts picks the one that is the table.
import fs from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createInflateRaw } from 'node:zlib';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { WasmInstance } from '../columns/wasm';
import { unpackGzip } from './gzip';
import { PackedInput } from './input';
import { SlidingWindow } from './window';

const PIECE_BYTES = 1 << 20;
/** How long a decoder may hold the main thread before other work gets a turn. */
const TURN_MS = 15;

/** The part of a file that holds compressed data. */
export interface PackedRange {
  readonly content: Content;
  readonly start: number;
  readonly end: number;
  /** Told how many of the packed bytes have been read. */
  readonly onRead?: (done: number) => void;
}

export type Codec = (packed: PackedRange) => AsyncIterable<Buffer>;

/** The codec for data that is not compressed. */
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

/** Node's zlib does the work, on other threads. */
export const deflate: Codec = packed =>
  pipeline(
    Readable.from(stored(packed), { objectMode: false }),
    createInflateRaw({ chunkSize: PIECE_BYTES }),
    () => undefined
  );

async function* gzip({ content, start, end, onRead }: PackedRange): AsyncGenerator<Buffer> {
  const descriptor = fs.openSync(content.path(), 'r');
  try {
    const input = PackedInput.ofFile(descriptor, start, end);
    for await (const piece of unpackGzip(input)) {
      yield piece;
      onRead?.(end - start - input.left);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Wraps one of our decoders, which run on this thread. Their pieces are views of WebAssembly
 * memory, so each is copied. They yield an empty piece where there is no output, to allow a pause.
 */
function wasmCodec(
  load: () => Promise<(input: PackedInput, wasm: WasmInstance) => Iterable<Buffer>>
): Codec {
  return async function* ({ content, start, end, onRead }) {
    const { signal } = currentScope();
    const unpack = await load();
    const descriptor = fs.openSync(content.path(), 'r');
    const wasm = WasmInstance.borrow();
    try {
      const input = PackedInput.ofFile(descriptor, start, end);
      let turnEnd = performance.now() + TURN_MS;
      for (const piece of unpack(input, wasm)) {
        if (piece.length > 0) yield Buffer.from(piece);
        if (performance.now() < turnEnd) continue;
        onRead?.(end - start - input.left);
        await nextTurn();
        signal?.throwIfAborted();
        turnEnd = performance.now() + TURN_MS;
      }
    } finally {
      wasm.release();
      fs.closeSync(descriptor);
    }
  };
}

const withWindow =
  (unpack: (input: PackedInput, window: SlidingWindow) => Iterable<Buffer>) =>
  (input: PackedInput, wasm: WasmInstance): Iterable<Buffer> =>
    unpack(input, new SlidingWindow(wasm));

export const zstd = wasmCodec(async () => withWindow((await import('./zstd')).unpackZstd));
export const bzip2 = wasmCodec(async () => (await import('./bzip2')).unpackBzip2);
export const xz = wasmCodec(async () => withWindow((await import('./xz')).unpackXz));

/** Each codec's magic bytes, in hexadecimal. Zstandard may start with a skippable frame. */
const SIGNATURES: readonly [RegExp, Codec][] = [
  [/^1f8b/, gzip],
  [/^(28b52ffd|5.2a4d18)/, zstd],
  [/^425a683[1-9](314159265359|177245385090)/, bzip2],
  [/^fd377a585a00/, xz]
];

export function codecOf(content: Content): Codec | undefined {
  const head = Buffer.from(content.head(10)).toString('hex');
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}
