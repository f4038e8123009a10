// Counts rows by their codes (see codes.ts). The loops are apart so that V8 compiles each alone.
import { pacer } from '../../runtime/pause';

export type CodeArray = Uint8Array | Int32Array;

export interface Codes {
  /** Each row's code. */
  readonly rows: CodeArray;
  /** Each code's number of rows. */
  readonly totals: Int32Array;
}

/** The rows of a filter: those whose code has a 1 in `passes`. */
export interface Selection extends Codes {
  readonly passes: Uint8Array;
}

/** Few enough rows that a block's lists stay in the processor's cache. */
const BLOCK_ROWS = 16_384;

/** The number of a selection's rows. */
export const sizeOf = ({ totals, passes }: Selection): number =>
  totals.reduce((sum, total, code) => sum + (passes[code] ? total : 0), 0);

export async function totalsOf(rows: CodeArray, size: number): Promise<Int32Array> {
  const totals = new Int32Array(size);
  const pause = pacer();
  for (let start = 0; start < rows.length; start += BLOCK_ROWS) {
    addAll(totals, rows.subarray(start, start + BLOCK_ROWS));
    await pause();
  }
  return totals;
}

/**
 * For each column, the number of rows with each code, among those in every selection. With `by`,
 * there is such a run of counts for each of its codes.
 */
export async function tally(
  columns: readonly Codes[],
  selections: readonly Selection[],
  by?: Codes
): Promise<Int32Array[]> {
  if (columns.length === 0 || (selections.length === 0 && !by))
    return columns.map(({ totals }) => totals);
  const rows = columns[0].rows.length;
  const counts = columns.map(
    ({ totals }) => new Int32Array(totals.length * (by?.totals.length ?? 1))
  );
  // If most rows are selected, it is quicker to count the others, and take them from the totals.
  const share = selections.reduce((product, each) => (product * sizeOf(each)) / rows, 1);
  const isInverted = !by && share > 0.5;
  const [flags, listed] = [new Uint8Array(BLOCK_ROWS), new Int32Array(BLOCK_ROWS)];
  const pause = pacer();
  for (let start = 0; start < rows; start += BLOCK_ROWS) {
    const length = Math.min(BLOCK_ROWS, rows - start);
    flags.fill(1);
    for (const each of selections) narrow(flags, each.rows, each.passes, start, length);
    const chosen = listed.subarray(0, list(listed, flags, start, length, isInverted ? 1 : 0));
    columns.forEach(({ rows: codes, totals }, at) => {
      if (by) addPairs(counts[at], by.rows, codes, totals.length, chosen);
      else if (codes instanceof Uint8Array) addBytes(counts[at], codes, chosen);
      else addWords(counts[at], codes, chosen);
    });
    await pause();
  }
  if (!isInverted) return counts;
  return counts.map((others, at) => others.map((count, code) => columns[at].totals[code] - count));
}

function narrow(
  flags: Uint8Array,
  codes: CodeArray,
  passes: Uint8Array,
  start: number,
  length: number
): void {
  for (let at = 0; at < length; at++) flags[at] &= passes[codes[start + at]];
}

/** List the rows whose flag is not `skipped`. A branch here would often be mispredicted. */
function list(
  rows: Int32Array,
  flags: Uint8Array,
  start: number,
  length: number,
  skipped: number
): number {
  let count = 0;
  for (let at = 0; at < length; at++) {
    rows[count] = start + at;
    count += flags[at] ^ skipped;
  }
  return count;
}

function addAll(counts: Int32Array, codes: CodeArray): void {
  for (let at = 0; at < codes.length; at++) counts[codes[at]]++;
}

// These two are alike, since V8 makes a slower loop of one that sees both kinds of array.
function addBytes(counts: Int32Array, codes: Uint8Array, rows: Int32Array): void {
  for (let at = 0; at < rows.length; at++) counts[codes[rows[at]]]++;
}

function addWords(counts: Int32Array, codes: Int32Array, rows: Int32Array): void {
  for (let at = 0; at < rows.length; at++) counts[codes[rows[at]]]++;
}

function addPairs(
  counts: Int32Array,
  outer: CodeArray,
  codes: CodeArray,
  size: number,
  rows: Int32Array
): void {
  for (let at = 0; at < rows.length; at++) counts[outer[rows[at]] * size + codes[rows[at]]]++;
}
