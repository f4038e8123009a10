// Zstandard's frames, as in RFC 8878.
import { damaged, UnsupportedError, wrongChecksum } from './errors';
import { History } from './window';
import type { PackedInput } from './input';

const [MAGIC, SKIPPED_MAGIC] = [0xfd2fb528, 0x184d2a50];
const [ONE_SEGMENT, CONTENT_SUM] = [32, 4];
const [STORED, REPEATED, COMPRESSED] = [0, 1, 2];
const MAX_BLOCK = 1 << 17;

/** Each piece lasts until the next is asked for. */
export function* unpackZstd(input: PackedInput, history = new History()): Generator<Buffer> {
  while (input.left > 0) {
    const magic = input.number(4);
    if (magic === MAGIC) yield* unpackFrame(input, history);
    else if (magic >>> 4 !== SKIPPED_MAGIC >>> 4) throw damaged();
    else yield input.take(input.number(4)).subarray(0, 0);
  }
}

function* unpackFrame(input: PackedInput, history: History): Generator<Buffer> {
  const { loops } = history;
  const flags = input.number(1);
  const window = flags & ONE_SEGMENT ? undefined : input.number(1);
  if (input.take([0, 1, 2, 4][flags & 3]).some(Boolean))
    throw new UnsupportedError('it was packed with a dictionary, which is not in the file');
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(window === undefined);
  const size =
    input.take(sizeBytes).reduceRight((sum, byte) => 256 * sum + byte, 0) +
    (sizeBytes === 2 ? 256 : 0);
  const reach = window === undefined ? size : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
  history.clear();
  loops.startZstdFrame();
  loops.startHash();
  let done = 0;
  for (let header = 0; (header & 1) === 0;) {
    header = input.number(3);
    const [kind, length] = [(header >> 1) & 3, header >> 3];
    if (length > MAX_BLOCK || ![STORED, REPEATED, COMPRESSED].includes(kind)) throw damaged();
    const bytes = kind === REPEATED ? Buffer.alloc(length, input.number(1)) : input.take(length);
    const piece = history.add(bytes, reach, kind === COMPRESSED ? loops.unpackZstd : undefined);
    if (flags & CONTENT_SUM) loops.addToHash(piece.byteOffset, piece.length);
    done += piece.length;
    yield piece;
  }
  if (sizeBytes > 0 && done !== size) throw damaged();
  if (flags & CONTENT_SUM && input.number(4) !== loops.finishHash() >>> 0) throw wrongChecksum();
}
