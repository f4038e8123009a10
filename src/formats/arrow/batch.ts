// Reads a RecordBatch message (Message.fbs) one column at a time, so that it is never all in
// memory.
import { viewOf } from '../../dataframe/vectors';
import { DecodeError } from '../packing/errors';
import type { ArrowArray, DictionaryPart } from './arrays';
import type { BufferDecompressor } from './compression';
import type { FlatTable } from './flatbuffer';
import type { ArrowInput } from './input';
import type { Message } from './messages';
import { VIEW_BYTES, type ArrowType } from './schema';

const EMPTY_BUFFER = viewOf(new Uint8Array());
/**
 * A compressed batch's buffers start with their unpacked size, or with this if they are stored raw.
 */
const NOT_COMPRESSED = -1;
/** The MetadataVersion from which unions have no validity bitmap. */
const V5 = 4;
/**
 * How much of a buffer is read to show the first rows. If compressed, it must hold a whole block.
 */
const [PREVIEW_BYTES, COMPRESSED_PREVIEW_BYTES] = [1 << 16, 5 << 20];

/** What all the batches of a file share. */
export interface FileContext {
  readonly input: ArrowInput;
  readonly decompressor: BufferDecompressor;
  readonly dictionaries: Map<number, DictionaryPart[]>;
}

export class RecordBatch {
  readonly rows: number;
  private readonly codec?: number;
  // These three are used up as the columns are read, in the schema's depth-first order.
  private readonly fieldNodes: Iterator<{ length: number; missing: number }, undefined>;
  private readonly variadicBufferCounts: Iterator<number, undefined>;
  private readonly buffers: { start: number; length: number; unpacked?: number }[];
  private buffersUsed = 0;

  constructor(
    private readonly context: FileContext,
    private readonly message: Message,
    private readonly header: FlatTable,
    private readonly isPreview = false
  ) {
    // RecordBatch's fields: 0 length, 1 nodes, 2 buffers, 3 compression, 4 variadicBufferCounts.
    this.rows = header.number(0, 8);
    this.codec = header.table(3)?.number(0, 1);
    const [missing, lengths] = [1, 2].map(field => header.numbers(field, 8, 16, 8));
    this.fieldNodes = header
      .numbers(1, 8, 16)
      .map((length, index) => ({ length, missing: missing[index] }))
      .values();
    this.variadicBufferCounts = header.numbers(4, 8).values();
    this.buffers = header
      .numbers(2, 8, 16)
      .map((offset, index) => ({ start: message.start + offset, length: lengths[index] }));
    const isOutside = ({ start, length }: (typeof this.buffers)[0]): boolean =>
      start < message.start || length < 0 || start + length > message.end;
    if (this.rows < 0 || this.buffers.some(isOutside)) throw new DecodeError('a header is damaged');
  }

  /**
   * Returns the buffers' unpacked size, and counts it against the file's limit. Call it once,
   * before any column is read: it also takes the size prefix off each compressed buffer.
   */
  async measure(): Promise<number> {
    const { input } = this.context;
    let size = 0;
    for (const buffer of this.buffers) {
      if (this.codec !== undefined && buffer.length > 0) {
        const claimed = Number((await input.read(buffer.start, 8)).readBigInt64LE(0));
        if (claimed < NOT_COMPRESSED) throw new DecodeError('a buffer has a negative size');
        buffer.start += 8;
        buffer.length -= 8;
        if (claimed !== NOT_COMPRESSED) buffer.unpacked = claimed;
      }
      size += buffer.unpacked ?? buffer.length;
    }
    // A column of nulls has no buffers, however many rows it claims.
    input.countUnpacked(Math.max(size, this.rows / 8));
    return size;
  }

  /** A copy that reads only the start of each buffer, for the first rows. Call `measure` first. */
  start(): RecordBatch {
    const start = new RecordBatch(this.context, this.message, this.header, true);
    this.buffers.forEach((buffer, index) => (start.buffers[index] = buffer));
    return start;
  }

  async nextColumn(type: ArrowType): Promise<ArrowArray> {
    const array = await this.nextArray(type);
    if (array.length !== this.rows) throw new DecodeError('its columns differ in length');
    return array;
  }

  private async nextArray(type: ArrowType): Promise<ArrowArray> {
    const { kind, size } = type;
    const node = this.fieldNodes.next().value;
    if (!node || node.length < 0) throw new DecodeError('a batch does not match the schema');
    const hasBitmap = kind !== 'null' && (kind !== 'union' || this.message.version < V5);
    const bitmap = hasBitmap ? await this.nextBuffer() : undefined;
    const hasValues = kind !== 'null' && kind !== 'struct' && kind !== 'fixed list';
    const values = hasValues ? await this.nextBuffer() : EMPTY_BUFFER;
    const data = [];
    if (kind === 'text' || kind === 'binary') {
      const count = size === VIEW_BYTES ? (this.variadicBufferCounts.next().value ?? 0) : 1;
      while (data.length < count) data.push(await this.nextBuffer());
    } else if (kind === 'union' && size > 0) data.push(await this.nextBuffer());
    const children = [];
    for (const child of kind === 'dictionary' ? [] : type.children)
      children.push(await this.nextArray(child.type));
    const dictionary = (kind === 'dictionary' && this.context.dictionaries.get(type.ids[0])) || [];
    const validity = node.missing === 0 ? undefined : bitmap;
    return { type, length: node.length, validity, values, data, children, dictionary };
  }

  private async nextBuffer(): Promise<DataView> {
    const { input, decompressor } = this.context;
    const buffer = this.buffers[this.buffersUsed++];
    if (!buffer) throw new DecodeError('a batch does not match the schema');
    if ((buffer.unpacked ?? buffer.length) === 0) return EMPTY_BUFFER;
    if (this.isPreview) {
      const { start, length, unpacked } = buffer;
      const bytes = await input.read(
        start,
        Math.min(length, unpacked ? COMPRESSED_PREVIEW_BYTES : PREVIEW_BYTES)
      );
      return viewOf(
        unpacked ? await decompressor.unpack(this.codec!, bytes, unpacked, PREVIEW_BYTES) : bytes
      );
    }
    const bytes = await input.read(buffer.start, buffer.length);
    input.countProgress(bytes.length);
    return viewOf(
      buffer.unpacked ? await decompressor.unpack(this.codec!, bytes, buffer.unpacked) : bytes
    );
  }
}
