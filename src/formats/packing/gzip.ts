// Reads gzip's members (RFC 1952). Node's zlib goes on from one member to the next, but at a zero
// after a member it ends without a word. So it is started again behind any such padding.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { currentScope } from '../../runtime/scope';
import { DecodeError, trailingData } from './errors';
import type { PackedInput } from './input';

const MAGIC = '1f8b';
const PIECE_BYTES = 1 << 20;

export async function* unpackGzip(input: PackedInput): AsyncGenerator<Buffer> {
  while (input.left > 0) {
    if (input.startsWith(MAGIC)) yield* unpackUntilPadding(input);
    else if (input.skipPadding()) await nextTurn();
    else throw trailingData('gzip');
    currentScope().signal?.throwIfAborted();
  }
}

async function* unpackUntilPadding(input: PackedInput): AsyncGenerator<Buffer> {
  const stream = createGunzip({ chunkSize: PIECE_BYTES });
  let [given, taken] = [0, 0];
  const takeUsedBytes = (): void => void (taken += input.take(stream.bytesWritten - taken).length);
  // One write at a time: zlib would take a write that waits behind the padding for a new member.
  const feed = (): void => {
    if (stream.destroyed || stream.bytesWritten < given) return;
    try {
      takeUsedBytes();
      if (input.left === 0) return void stream.end();
      given += input.peek().length;
      stream.write(input.peek(), feed);
    } catch (error) {
      stream.destroy(error as Error);
    }
  };
  feed();
  try {
    yield* stream;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw new DecodeError(`its gzip data is cut short (${message})`);
    if (code !== 'Z_DATA_ERROR') throw error;
    throw new DecodeError(`its gzip data is damaged, or followed by other bytes (${message})`);
  }
  takeUsedBytes();
}
