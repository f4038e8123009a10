// Picks out the few rows of a block that show where a table ends: the last, and those up to a repeated header.
import { CELL_BYTES } from '../columns/encoder';
import type { Machine } from '../columns/wasm';
import { isLabel } from './title';
import type { Line } from './tokenizer';

/** What is kept of a row. */
export interface RowSketch {
  /** Where it starts, as its scanner counts, and how many lines it takes. */
  readonly line: number;
  readonly lines: number;
  /** The first few, cut short. */
  readonly cells: Line['cells'];
  /** How many of all its cells have a value. */
  readonly filled: number;
  readonly isHeader: boolean;
}

export interface Landmarks {
  /** In order. Each repeated header among them, and the last row, follow their own neighbours. */
  readonly rows: RowSketch[];
  /** How many rows repeat the header. */
  repeats: number;
}

/** Going up from a table's end, rows are kept until so many were well filled, or there are so many. */
export const [FULL_ROWS, MAX_ROWS] = [12, 100];
/** These bound the first table and the second. */
export const LOCATED_REPEATS = 2;
const SKETCHED_BYTES = 1000;
const SKETCHED_CELLS = 10;

/**
 * Reads a scanner's table of cells. After its `width` columns stands one more, in which a cell holds
 * its row's line and number of lines.
 */
export class LandmarkFinder {
  readonly found: Landmarks = { rows: [], repeats: 0 };

  /** @param header A row of the header; empty if none is looked for. */
  constructor(
    private readonly wasm: Machine,
    private readonly table: { address: number; capacity: number; width: number },
    private readonly header: Line['cells']
  ) {}

  /** Call it each time the table is filled, before its cells are converted. */
  look(rows: number): void {
    const repeats = this.repeatsAmong(rows);
    let from = 0;
    for (const last of [...repeats.slice(0, LOCATED_REPEATS), rows - 1]) {
      const sketches: RowSketch[] = [];
      for (let [row, full] = [last, 0]; row >= from && row > last - MAX_ROWS; row--) {
        sketches.push(this.sketch(row, row === last && repeats.includes(row)));
        if (sketches.at(-1)!.filled > 2 && ++full > FULL_ROWS) break;
      }
      this.found.rows.push(...sketches.reverse());
      from = last + 1;
    }
    this.found.repeats += repeats.length;
  }

  /** Most rows cost one comparison, of one cell's length. */
  private repeatsAmong(rows: number): number[] {
    const column = this.header.findLastIndex(cell => cell !== null && isLabel(cell));
    if (column < 0) return [];
    const name = Buffer.from(this.header[column]!);
    const { bytes } = this.wasm;
    const cells = new Uint32Array(bytes.buffer, this.addressOf(0, column), 2 * rows);
    const repeats = [];
    for (let row = 0, { length } = name; row < rows; row++) {
      if (cells[2 * row + 1] !== length) continue;
      let same = 0;
      while (same < length && bytes[cells[2 * row] + same] === name[same]) same++;
      if (same === length && this.isHeader(row)) repeats.push(row);
    }
    return repeats;
  }

  /** Under a blank name, a merged cell may have left a value. Joined files keep their byte-order marks. */
  private isHeader(row: number): boolean {
    return this.header.every(
      (name, column) =>
        name === null ||
        name === this.wasm.cell(this.addressOf(row, column))?.replace(/^\ufeff("?)(.*)\1$/s, '$2')
    );
  }

  private sketch(row: number, isHeader: boolean): RowSketch {
    const { wasm } = this;
    const { bytes } = wasm;
    const { width } = this.table;
    let filled = 0;
    for (let column = 0; column < width; column++)
      if (bytes.readInt32LE(this.addressOf(row, column) + 4) > 0) filled++;
    const cells = Array.from({ length: Math.min(width, SKETCHED_CELLS) }, (_, column) =>
      wasm.cell(this.addressOf(row, column), SKETCHED_BYTES)
    );
    const place = this.addressOf(row, width);
    const [line, lines] = [bytes.readInt32LE(place), bytes.readInt32LE(place + 4)];
    return { line, lines, cells, filled, isHeader };
  }

  private addressOf(row: number, column: number): number {
    return this.table.address + (column * this.table.capacity + row) * CELL_BYTES;
  }
}
