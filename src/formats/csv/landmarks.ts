// Picks out the few rows of a block that show where a table ends: its last rows, and those just
// before a repeated header. ending.ts judges them on the main thread.
import { CELL_BYTES } from '../columns/encoder';
import type { WasmInstance } from '../columns/wasm';
import { isLabel } from './title';
import type { Line } from './tokenizer';

/** A summary of a row, small enough to send between threads. */
export interface RowSketch {
  /** Where it starts, as its scanner counts, and how many lines it takes. */
  readonly line: number;
  readonly lines: number;
  /** The first few cells, cut short. */
  readonly cells: Line['cells'];
  /** How many of all its cells have a value. */
  readonly filled: number;
  readonly isHeader: boolean;
}

export interface Landmarks {
  /**
   * In file order: each located repeat of the header, and the last row, with the rows just before
   * them.
   */
  readonly rows: RowSketch[];
  /** How many rows repeat the header. */
  repeats: number;
}

/**
 * Going up from a table's end, rows are kept until `FULL_ROWS` are well filled, or up to
 * `MAX_ROWS`.
 */
export const [FULL_ROWS, MAX_ROWS] = [12, 100];
/** Only two repeats need a position: they end the first table and the second. */
export const LOCATED_REPEATS = 2;
const SKETCHED_BYTES = 1000;
const SKETCHED_CELLS = 10;

/**
 * Finds the landmarks in a scanner's table of cells (see assembly/cells.ts). That table has an
 * extra column after its `width`, whose cells hold each row's first line and number of lines.
 */
export class LandmarkFinder {
  readonly found: Landmarks = { rows: [], repeats: 0 };

  /** @param header A row of the header; empty if none is looked for. */
  constructor(
    private readonly wasm: WasmInstance,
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

  /** The rows that repeat the header. Most others are ruled out by the length of one cell. */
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

  /**
   * A blank name matches anything, since a merged cell may have left a value there. A byte-order
   * mark is ignored, since concatenated files each keep theirs.
   */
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
