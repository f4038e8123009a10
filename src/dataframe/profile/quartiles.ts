// The quartiles and the distinct count of numbers, which both follow from the values in order.
import { columnOf } from '../../plan/column';
import { cast, integer } from '../../plan/expression';
import type { DataFrame, Field } from '../dataframe';
import { floatOperand } from '../formula/operands';
import { batchCounts, positionsOf } from './value-counts';

const SHARES = [0.25, 0.5, 0.75];

/** Takes a column's distinct values in ascending order. */
export class Quartiles {
  distinct = 0;
  private seen = 0;
  /** For each quartile, the ranks of the two values that it lies between. */
  private readonly ranks: number[];
  private readonly found = new Map<number, number>();
  private nextRank = 0;

  /** `count` is the number of values that are not missing. */
  constructor(readonly count: number) {
    const places = SHARES.map(share => (count - 1) * share);
    this.ranks = [...places.map(Math.floor), ...places.map(Math.ceil)].sort((a, b) => b - a);
  }

  add(value: number, times: number): void {
    this.distinct++;
    this.seen += times;
    while (this.nextRank < this.seen) {
      this.found.set(this.nextRank, value);
      this.nextRank = this.ranks.pop() ?? Infinity;
    }
  }

  /** Interpolated as by DuckDB's `quantile_cont`, to the last digit. NaN if there is no such number. */
  get values(): number[] {
    return SHARES.map(share => {
      const place = (this.count - 1) * share;
      const [low, high] = [Math.floor(place), Math.ceil(place)].map(
        at => this.found.get(at) ?? NaN
      );
      const part = place % 1;
      return part === 0 ? low : low * (1 - part) + high * part;
    });
  }
}

const asFloats = (fields: readonly Field[]): Field[] =>
  fields.map(field => ({
    column: columnOf(field.column.name, 'DOUBLE'),
    value: floatOperand(field)
  }));

/** Fill each field's quartiles from DuckDB's counts of its values. It suits values that repeat. */
export async function fillFromCounts(
  frame: DataFrame,
  batch: readonly Field[],
  quartiles: readonly Quartiles[]
): Promise<void> {
  const counted = batchCounts(frame, batch);
  const [{ value = integer(0) } = {}] = positionsOf(counted);
  const position = { column: columnOf('position', 'BIGINT'), value: cast(value, 'BIGINT') };
  const fields = [position, counted.field('value'), counted.field('count')];
  for await (const vectors of counted.project(asFloats(fields)).vectors()) {
    const [positions, values, counts] = vectors.map(each => new Float64Array(each.fixed(8)));
    values.forEach((value, row) => quartiles[positions[row]].add(value, counts[row]));
  }
}

/**
 * Fill each field's quartiles by sorting its values here. If most are distinct, this takes a
 * fraction of the time that DuckDB needs to count and sort them. Floats must tell them apart.
 */
export async function fillBySorting(
  frame: DataFrame,
  batch: readonly Field[],
  quartiles: readonly Quartiles[]
): Promise<void> {
  const columns = quartiles.map(({ count }) => ({ values: new Float64Array(count), filled: 0 }));
  for await (const vectors of frame.project(asFloats(batch)).vectors())
    vectors.forEach((vector, index) => {
      const [column, read] = [columns[index], new Float64Array(vector.fixed(8))];
      if (!vector.present) {
        column.values.set(read, column.filled);
        column.filled += read.length;
      } else
        for (let row = 0; row < read.length; row++)
          if (vector.has(row)) column.values[column.filled++] = read[row];
    });
  columns.forEach(({ values }, index) => addRuns(sorted(values), quartiles[index]));
}

function addRuns(values: Float64Array, quartiles: Quartiles): void {
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (end < values.length && values[end] === values[start]) end++;
    quartiles.add(values[start], end - start);
  }
}

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
const MAX_INSERTED = 24;

/**
 * A radix sort on the floats' upper 32 bits, which is several times as fast as the built-in sort.
 * It leaves only the runs that share those bits to be sorted by comparison. `values` is overwritten.
 */
function sorted(values: Float64Array): Float64Array {
  let [from, to]: Float64Array[] = [values, new Float64Array(values.length)];
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    distribute(from, to, shift);
    [from, to] = [to, from];
  }
  sortRuns(from);
  return from;
}

/** A digit of a float's upper bits, changed so that negative floats come first and in reverse. */
const digitOf = (upper: number, shift: number): number =>
  ((upper ^ ((upper >> 31) | (1 << 31))) >>> shift) & DIGIT_MASK;

function distribute(from: Float64Array, to: Float64Array, shift: number): void {
  const words = new Int32Array(from.buffer);
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let at = 1; at < words.length; at += 2) starts[digitOf(words[at], shift) + 1]++;
  for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
  for (let at = 0; at < from.length; at++)
    to[starts[digitOf(words[2 * at + 1], shift)]++] = from[at];
}

function sortRuns(values: Float64Array): void {
  const words = new Int32Array(values.buffer);
  for (let start = 0, end = 1; start < values.length; start = end++) {
    let isSorted = true;
    for (; end < values.length && words[2 * end + 1] === words[2 * start + 1]; end++)
      if (values[end] < values[end - 1]) isSorted = false;
    if (isSorted) continue;
    if (end - start > MAX_INSERTED) values.subarray(start, end).sort();
    else
      for (let next = start + 1; next < end; next++) {
        const value = values[next];
        let at = next;
        for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
        values[at] = value;
      }
  }
}
