// Numbers such as -999 that stand for "no value".
import type { DataFrame, Field } from '../dataframe/dataframe';
import { positionsOf, stack } from '../dataframe/profile/value-counts';
import { groupAll, rowCount } from '../dataframe/verbs/group';
import { namesCodes } from '../formats/inference/numbers-as-text';
import { columnOf } from '../plan/column';
import { aggregate, cast, choose, float, isMissing, literal, not } from '../plan/expression';
import { Recoding, type Problem } from './problem';

const NINES = [2, 3, 4, 5, 6, 7, 8, 9].flatMap(digits =>
  ['', '.9', '.99'].map(fraction => Number('9'.repeat(digits) + fraction))
);
const CODES = new Set([...NINES, ...NINES.map(code => -code), -888, -8888, -32768]);
/** A code is at least this many times the size of any other value, as 999 is among heights in cm. */
const MIN_RATIO = 4.5;
/** Here 999 is an ordinary value, however far it is from the rest. */
const PRICE_NAME = /price|cost|amount|fee|fare|total|sales|revenue|paid|preis|prix|precio/i;

export const mayBeCode = (value: number): boolean => CODES.has(value);

/** The rows that have one code, or, without `code`, all that have none. */
interface Range {
  readonly code?: number;
  readonly min: number;
  readonly max: number;
  readonly rows: number;
}

/** The codes that lie far outside the other values, in a batch of numeric columns. */
export async function codeProblems(frame: DataFrame, batch: readonly Field[]): Promise<Problem[]> {
  const values = stack(frame, batch);
  const { value } = values.field('value');
  const number = cast(value, 'DOUBLE');
  const isCode = { kind: 'in', value: number, list: [...CODES].map(float) } as const;
  const field = (name: string, value: Field['value']): Field => ({
    column: columnOf(name, 'DOUBLE'),
    value
  });
  const groups = groupAll(
    values.filter(not(isMissing(value))),
    [field('code', choose(isCode, number, literal(null, 'DOUBLE'))), ...positionsOf(values)],
    [field('min', aggregate('min', [number])), field('max', aggregate('max', [number])), rowCount()]
  );
  const ranges = batch.map((): Range[] => []);
  for (const { position = 0, code, min, max, count } of await groups.rows())
    ranges[position].push({ code: code ?? undefined, min, max, rows: count });
  return batch.flatMap(({ column }, index) => farCodes(column.name, ranges[index]) ?? []);
}

function farCodes(column: string, ranges: Range[]): Problem | undefined {
  const ordinary = ranges.find(({ code }) => code === undefined);
  if (!ordinary || ordinary.rows < 3) return undefined;
  let { min, max } = ordinary;
  const mayBePositive = !PRICE_NAME.test(column) && !namesCodes(column);
  const recoding = new Recoding('placeholder', column);
  // From the inside out, since a 99 that is an ordinary value widens the range.
  for (const { code, rows } of ranges.sort((a, b) => Math.abs(a.min) - Math.abs(b.min))) {
    if (code === undefined) continue;
    const size = Math.max(-min, max);
    const isFar = size > 0 && Math.abs(code) >= MIN_RATIO * size;
    // Counts often have one large value, and then it may well be 99.
    const isChance = Math.abs(code) < 100 && rows === 1 && code > 0;
    const isOnlyNegative = min >= 0 && code <= -99;
    if (isOnlyNegative || (isFar && !isChance && (code < 0 || mayBePositive)))
      recoding.add({ text: String(code), rows }, '');
    else [min, max] = [Math.min(min, code), Math.max(max, code)];
  }
  return recoding.problem;
}
