// Turns a JSON document that holds its table by columns into a list of rows, which the scanner
// reads. The document and a table of its values' addresses are held in WebAssembly memory, outside
// the heap.
import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { PADDING } from '../columns/wasm';
import { toScratch } from '../text/scratch';
import { END_ARRAY, END_OBJECT, newJsonWasm, BEGIN_ARRAY, STEP_BYTES } from './wasm';
import { yieldToEventLoop, type Member } from './outline';

const MAX_BYTES = 500e6;
const MAX_CELLS = 200e6;
const ADDRESS_BYTES = 4;

export class Transposer {
  private readonly wasm = newJsonWasm();
  /** The address of the document's first byte. */
  private base = 0;
  private bytesSincePause = 0;

  private constructor(private readonly content: Content) {}

  static async of(content: Content): Promise<Transposer> {
    const transposer = new Transposer(content);
    await transposer.load();
    return transposer;
  }

  /** Columns that are lists of `rows` values. A member that is a single value fills its column. */
  async ofLists(columns: readonly Member[], rows: number): Promise<Content> {
    const table = this.allocateTable(columns.length, rows);
    for (const [index, member] of columns.entries()) {
      const column = table + index * rows * ADDRESS_BYTES;
      if (member.kind === 'list') await this.indexItems(member, column);
      else new Uint32Array(this.wasm.bytes.buffer, column, rows).fill(this.base + member.start);
    }
    return this.write(table, rows, columns.length, rows);
  }

  /** Objects from row labels to values. The labels come first, unless they only count the rows. */
  async ofLabelled(columns: readonly Member[]): Promise<{ rows: Content; hasLabels: boolean }> {
    const { wasm } = this;
    wasm.exports.beginKeys(columns.reduce((most, { items }) => Math.max(most, items), 1 << 16));
    for (const member of columns) await this.indexItems(member, 0);
    const rows = wasm.exports.jsonKeyCount.value;
    const labels = this.allocateTable(columns.length + 1, rows);
    const stride = rows * ADDRESS_BYTES;
    for (const [index, member] of columns.entries())
      await this.indexItems(member, labels + (index + 1) * stride);
    const hasLabels = !wasm.exports.placeLabels(labels);
    const width = columns.length + Number(hasLabels);
    return {
      rows: await this.write(hasLabels ? labels : labels + stride, rows, width, rows),
      hasLabels
    };
  }

  /** pandas' "split" form: each row of `data` gets its item of `labels` in front. */
  async ofSplit(labels: Member, data: Member): Promise<Content> {
    const columnLength = Math.max(labels.items, data.items);
    const table = this.allocateTable(2, columnLength);
    await this.indexItems(labels, table);
    await this.indexItems(data, table + columnLength * ADDRESS_BYTES);
    return this.write(table, columnLength, 2, data.items, true);
  }

  private async load(): Promise<void> {
    const { wasm, content } = this;
    const { size } = content;
    if (size > MAX_BYTES) throw this.tooLarge(`is over ${MAX_BYTES / 1e6} MB`);
    this.base = wasm.allocate(size);
    const file = await fs.promises.open(content.path(), 'r');
    try {
      for (let done = 0, more = 1; done < size && more > 0; done += more) {
        const length = Math.min(4 * STEP_BYTES, size - done);
        more = (await file.read(wasm.bytes, this.base + done, length, done)).bytesRead;
        await yieldToEventLoop();
      }
    } finally {
      await file.close();
    }
    wasm.exports.beginJson(this.base + size, false);
  }

  /** The memory is new, so each cell starts as 0, which is missing. */
  private allocateTable(width: number, rows: number): number {
    if (width * rows > MAX_CELLS) throw this.tooLarge(`has over ${MAX_CELLS / 1e6} million cells`);
    return this.wasm.allocate(width * rows * ADDRESS_BYTES);
  }

  private tooLarge(what: string): LiquerError {
    return new LiquerError(
      `${this.content.name} ${what}, the limit for JSON that is stored by columns. A list of rows has none.`
    );
  }

  /**
   * Stores the address of each of a member's items in `column`. With 0, it only collects row
   * labels.
   */
  private async indexItems({ kind, start }: Member, column: number): Promise<void> {
    const { wasm } = this;
    const closer = kind === 'list' ? END_ARRAY : END_OBJECT;
    wasm.exports.beginMember();
    for (let at = wasm.exports.enterItems(this.base + start); !wasm.exports.jsonIsClosed.value;) {
      const from = at;
      at = wasm.exports.placeItems(at, at + STEP_BYTES, closer, column);
      if (at === 0) throw new LiquerError(`${this.content.name} changed while it was read`);
      if ((this.bytesSincePause += at - from) < STEP_BYTES) continue;
      this.bytesSincePause = 0;
      await yieldToEventLoop();
    }
  }

  /** `columnLength` is the number of cells from one column of the table to the next. */
  private write(
    table: number,
    columnLength: number,
    width: number,
    rows: number,
    spreadsLast = false
  ): Promise<Content> {
    const { wasm, content } = this;
    // A step may overrun by one row, which at worst is the whole document and "null," for each
    // column.
    const out = wasm.allocate(STEP_BYTES + content.size + 5 * width + PADDING);
    const stride = columnLength * ADDRESS_BYTES;
    async function* pieces(): AsyncGenerator<Uint8Array | string> {
      for (let row = 0; row < rows; await yieldToEventLoop()) {
        const isFirst = row === 0;
        row = wasm.exports.joinRows(table, stride, width, spreadsLast, row, rows, out, STEP_BYTES);
        if (isFirst) wasm.bytes[out] = BEGIN_ARRAY;
        yield Buffer.from(wasm.slice(out, wasm.exports.joinedBytes.value));
      }
      yield rows > 0 ? ']' : '[]';
    }
    return toScratch(content.name, pieces());
  }
}
