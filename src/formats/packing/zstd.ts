// Reads Zstandard's frames (RFC 8878 §3.1). assembly/zstd.ts decodes their compressed blocks.
import { damaged, trailingData, UnsupportedError, wrongChecksum } from './errors';
import { SlidingWindow } from './window';
import type { PackedInput } from './input';

const [MAGIC, SKIPPABLE_MAGIC] = [0xfd2fb528, 0x184d2a50];
/** Flags of the Frame_Header_Descriptor (§3.1.1.1.1). */
const [SINGLE_SEGMENT, CONTENT_CHECKSUM] = [32, 4];
const [RAW_BLOCK, RLE_BLOCK, COMPRESSED_BLOCK] = [0, 1, 2];
const BLOCK_MAXIMUM_SIZE = 1 << 17;

/** Unpacks every frame of the input. Each piece is overwritten when the next is asked for. */
export function* unpackZstd(input: PackedInput, window = new SlidingWindow()): Generator<Buffer> {
  for (let isFirst = true; input.left > 0; isFirst = false) {
    if (input.skipPadding()) {
      yield Buffer.alloc(0);
      continue;
    }
    const magic = input.left < 4 ? 0 : input.number(4);
    if (magic === MAGIC) yield* unpackFrame(input, window);
    else if (magic >>> 4 !== SKIPPABLE_MAGIC >>> 4)
      throw isFirst ? damaged() : trailingData('Zstandard');
    else yield input.take(input.number(4)).subarray(0, 0);
  }
}

function* unpackFrame(input: PackedInput, window: SlidingWindow): Generator<Buffer> {
  // The Frame_Header (§3.1.1.1): descriptor, Window_Descriptor, Dictionary_ID, Frame_Content_Size.
  const flags = input.number(1);
  const windowDescriptor = flags & SINGLE_SEGMENT ? undefined : input.number(1);
  if (input.take([0, 1, 2, 4][flags & 3]).some(Boolean))
    throw new UnsupportedError('it was packed with a dictionary, which is not in the file');
  const contentSizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(windowDescriptor === undefined);
  const contentSize =
    input.take(contentSizeBytes).reduceRight((sum, byte) => 256 * sum + byte, 0) +
    (contentSizeBytes === 2 ? 256 : 0);
  const windowSize =
    windowDescriptor === undefined
      ? contentSize
      : 2 ** (7 + (windowDescriptor >> 3)) * (8 + (windowDescriptor & 7));
  window.clear();
  window.decoders.startZstdFrame();
  window.decoders.startHash();
  let done = 0;
  // A Block_Header has Last_Block (1 bit), Block_Type (2) and Block_Size (21); see §3.1.1.2.
  for (let header = 0; (header & 1) === 0;) {
    header = input.number(3);
    const [blockType, blockSize] = [(header >> 1) & 3, header >> 3];
    if (
      blockSize > BLOCK_MAXIMUM_SIZE ||
      ![RAW_BLOCK, RLE_BLOCK, COMPRESSED_BLOCK].includes(blockType)
    )
      throw damaged();
    const bytes =
      blockType === RLE_BLOCK ? Buffer.alloc(blockSize, input.number(1)) : input.take(blockSize);
    const piece = window.add(
      bytes,
      windowSize,
      blockType === COMPRESSED_BLOCK ? window.decoders.unpackZstd : undefined
    );
    if (flags & CONTENT_CHECKSUM) window.decoders.addToHash(piece.byteOffset, piece.length);
    done += piece.length;
    yield piece;
  }
  if (contentSizeBytes > 0 && done !== contentSize) throw damaged();
  if (flags & CONTENT_CHECKSUM && input.number(4) !== window.decoders.finishHash() >>> 0)
    throw wrongChecksum();
}
