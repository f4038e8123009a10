// Turns a JSON document that holds its table by columns into a list of rows, which the scanner reads.
// The document and the address of each cell are held in the loops' memory, outside the heap.
import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { PADDING } from '../columns/wasm';
import { toScratch } from '../text/encoding';
import { CLOSE_LIST, CLOSE_OBJECT, jsonMachine, OPEN_LIST, STEP_BYTES } from './wasm';
import { breathe, type Member } from './outline';

const MAX_BYTES = 500e6;
const MAX_CELLS = 200e6;
const ADDRESS_BYTES = 4;

export class Transposer {
  private readonly machine = jsonMachine();
  /** The address of the document's first byte. */
  private base = 0;
  private unpaused = 0;

  private constructor(private readonly content: Content) {}

  static async of(content: Content): Promise<Transposer> {
    const transposer = new Transposer(content);
    await transposer.load();
    return transposer;
  }

  /** Lists of `rows` values, among which a single value fills its column. */
  async ofLists(columns: readonly Member[], rows: number): Promise<Content> {
    const table = this.allocateTable(columns.length, rows);
    for (const [index, member] of columns.entries()) {
      const column = table + index * rows * ADDRESS_BYTES;
      if (member.kind === 'list') await this.place(member, column);
      else new Uint32Array(this.machine.bytes.buffer, column, rows).fill(this.base + member.start);
    }
    return this.write(table, rows, columns.length, rows);
  }

  /** Objects from row labels to values. The labels come first, unless they only count the rows. */
  async ofLabelled(columns: readonly Member[]): Promise<{ rows: Content; hasLabels: boolean }> {
    const { loops } = this.machine;
    loops.beginKeys(columns.reduce((most, { items }) => Math.max(most, items), 1 << 16));
    for (const member of columns) await this.place(member, 0);
    const rows = loops.jsonKeyCount.value;
    const labels = this.allocateTable(columns.length + 1, rows);
    const stride = rows * ADDRESS_BYTES;
    for (const [index, member] of columns.entries())
      await this.place(member, labels + (index + 1) * stride);
    const hasLabels = !loops.placeLabels(labels);
    const width = columns.length + Number(hasLabels);
    return {
      rows: await this.write(hasLabels ? labels : labels + stride, rows, width, rows),
      hasLabels
    };
  }

  /** A list of rows, each after its item of a list of labels. */
  async ofSplit(labels: Member, data: Member): Promise<Content> {
    const room = Math.max(labels.items, data.items);
    const table = this.allocateTable(2, room);
    await this.place(labels, table);
    await this.place(data, table + room * ADDRESS_BYTES);
    return this.write(table, room, 2, data.items, true);
  }

  private async load(): Promise<void> {
    const { machine, content } = this;
    const { size } = content;
    if (size > MAX_BYTES) throw this.tooLarge(`is over ${MAX_BYTES / 1e6} MB`);
    this.base = machine.allocate(size);
    const file = await fs.promises.open(content.path(), 'r');
    try {
      for (let done = 0, more = 1; done < size && more > 0; done += more) {
        const length = Math.min(4 * STEP_BYTES, size - done);
        more = (await file.read(machine.bytes, this.base + done, length, done)).bytesRead;
        await breathe();
      }
    } finally {
      await file.close();
    }
    machine.loops.beginJson(this.base + size, false);
  }

  /** The memory is new, so each cell starts as 0, which is missing. */
  private allocateTable(width: number, rows: number): number {
    if (width * rows > MAX_CELLS) throw this.tooLarge(`has over ${MAX_CELLS / 1e6} million cells`);
    return this.machine.allocate(width * rows * ADDRESS_BYTES);
  }

  private tooLarge(what: string): LiquerError {
    return new LiquerError(
      `${this.content.name} ${what}, the limit for JSON that is stored by columns. A list of rows has none.`
    );
  }

  private async place({ kind, start }: Member, column: number): Promise<void> {
    const { loops } = this.machine;
    const closer = kind === 'list' ? CLOSE_LIST : CLOSE_OBJECT;
    loops.beginMember();
    for (let at = loops.enterItems(this.base + start); !loops.jsonIsClosed.value;) {
      const from = at;
      at = loops.placeItems(at, at + STEP_BYTES, closer, column);
      if (at === 0) throw new LiquerError(`${this.content.name} changed while it was read`);
      if ((this.unpaused += at - from) < STEP_BYTES) continue;
      this.unpaused = 0;
      await breathe();
    }
  }

  /** `room` is the number of cells from one column of the table to the next. */
  private write(
    table: number,
    room: number,
    width: number,
    rows: number,
    spreads = false
  ): Promise<Content> {
    const { machine, content } = this;
    // A step ends after a whole row, which may be all of the document, and a null for each column.
    const out = machine.allocate(STEP_BYTES + content.size + 5 * width + PADDING);
    const stride = room * ADDRESS_BYTES;
    async function* pieces(): AsyncGenerator<Uint8Array | string> {
      for (let row = 0; row < rows; await breathe()) {
        const isFirst = row === 0;
        row = machine.loops.joinRows(table, stride, width, spreads, row, rows, out, STEP_BYTES);
        if (isFirst) machine.bytes[out] = OPEN_LIST;
        yield Buffer.from(machine.slice(out, machine.loops.joinedBytes.value));
      }
      yield rows > 0 ? ']' : '[]';
    }
    return toScratch(content.name, pieces());
  }
}
