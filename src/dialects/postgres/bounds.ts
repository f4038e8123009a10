// A filter tests a column after its conversion to the type that DuckDB would hold, so PostgreSQL
// can use no index or partition for it. This derives what the filter implies for the column as it
// is stored, to be sent as an extra WHERE. For example, year(t) = 2024 implies t >= '2024-01-01'
// AND t < '2025-01-01'.
import { ZONED } from '../../plan/column';
import { isEnum, labelsOf } from '../../plan/enums';
import type { Expression } from '../../plan/expression';
import { isMoment, isWhole, scale } from '../../plan/sql-types';

export interface StoredColumn {
  /** As PostgreSQL's `format_type` writes it. */
  readonly declared: string;
  /** The type that it has in DuckDB. */
  readonly type: string;
}

type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
type Limit = readonly [Comparison, string];

/** A stored column compared with a value, in text that PostgreSQL is sure to read as that column's type. */
export interface Bound {
  readonly index: number;
  readonly operator: Comparison;
  readonly text: string;
  /** The test was of the column's day, month or year. */
  readonly isOfPeriod: boolean;
}

/** Bounds joined by AND and OR. With no parts, AND passes every row, and OR none. */
export type Condition =
  Bound | { readonly join: 'AND' | 'OR'; readonly parts: readonly Condition[] };

const ALWAYS: Condition = { join: 'AND', parts: [] };
/** The length of each period in months. */
const MONTHS: Readonly<Record<string, number>> = { day: 0, month: 1, quarter: 3, year: 12 };
/** The bits of each integer type, without the sign. */
const BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n, bigint: 63n };
const DAY = /^(?!0000|9999)\d{4}-\d\d-\d\d$/;
const MOMENT =
  /^((?!0000|9999)\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d(?:\.\d{1,6})?)(Z|[-+](?:0\d|1[0-5]):\d\d)?)?$/;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export const isCitext = (declared: string): boolean => /(^|\.)citext$/.test(declared);

/** A condition that holds for every row that passes the test. It may hold for other rows too. */
export function impliedBy(test: Expression, columns: readonly StoredColumn[]): Condition {
  const each = (join: 'AND' | 'OR', tests: readonly Expression[]): Condition =>
    joined(
      join,
      tests.map(part => impliedBy(part, columns))
    );
  if (test.kind === 'in')
    return each(
      'OR',
      test.list.map(item => ({ kind: 'binary', operator: '=', operands: [test.value, item] }))
    );
  if (test.kind !== 'binary') return ALWAYS;
  const { operator, operands } = test;
  if (operator === 'AND' || operator === 'OR') return each(operator, operands);
  const [left, right] = operands;
  if (!/^[<>=]+$/.test(operator) || right?.kind !== 'literal' || right.text === null) return ALWAYS;
  const { index, period } = comparedColumnOf(left, columns) ?? {};
  if (index === undefined) return ALWAYS;
  const column = columns[index];
  const given: Limit = [operator as Comparison, right.text];
  const limits = period ? dayLimitsOf(period, given) : [given];
  const bounds = limits
    .flatMap(limit => asStored(column, limit, period ? 'DATE' : right.sql))
    .map(([operator, text]) => ({ index, operator, text, isOfPeriod: Boolean(period) }));
  const matchesNothing = operator === '=' && cannotHold(column, right.text);
  return matchesNothing ? { join: 'OR', parts: [] } : joined('AND', bounds);
}

/**
 * Joins conditions, and simplifies: a part that is always false decides an AND, and one always true
 * an OR.
 */
export function joined(join: 'AND' | 'OR', given: readonly Condition[]): Condition {
  const parts = given.flatMap(part => ('join' in part && part.join === join ? part.parts : part));
  const decisive = parts.find(part => 'join' in part && part.parts.length === 0);
  return decisive ?? (parts.length === 1 ? parts[0] : { join, parts });
}

/** The column that a value is, or whose day, month, quarter or year it is. */
function comparedColumnOf(
  value: Expression,
  columns: readonly StoredColumn[]
): { index: number; period?: string } | undefined {
  if (value.kind === 'column') return { index: value.index };
  const inner = value.kind === 'cast' ? value.value : value.kind === 'call' && value.values.at(-1);
  const subject = inner ? comparedColumnOf(inner, columns) : undefined;
  if (!subject) return undefined;
  const { type } = columns[subject.index];
  const isTime = isMoment(type) && subject.period !== 'year number';
  if (value.kind === 'cast') {
    if (value.sql === 'DATE' && isTime)
      return subject.period || type === 'DATE' ? subject : { ...subject, period: 'day' };
    const isSame = value.sql === type || (value.sql === 'VARCHAR' && isEnum(type));
    return isSame && !subject.period ? subject : undefined;
  }
  if (value.kind !== 'call' || !isTime || subject.period) return undefined;
  if (value.name === 'year') return { ...subject, period: 'year number' };
  const [unit] = value.values;
  const period = value.name === 'date_trunc' && unit.kind === 'literal' && unit.text;
  return period && period in MONTHS ? { ...subject, period } : undefined;
}

/**
 * Turns a comparison of a value's period (its month, say) with a period's start into limits on the
 * value itself.
 */
function dayLimitsOf(period: string, [operator, text]: Limit): Limit[] {
  if (period === 'year number') return dayLimitsOf('year', [operator, `${text}-01-01`]);
  const end = new Date(DAY.test(text) ? text : NaN);
  const months = MONTHS[period];
  const isStart = !months || (end.getUTCDate() === 1 && end.getUTCMonth() % months === 0);
  if (Number.isNaN(end.getTime()) || !isStart) return [];
  end.setUTCMonth(end.getUTCMonth() + months, end.getUTCDate() + Number(!months));
  const next = end.toISOString().slice(0, 10);
  const limits: Record<Comparison, Limit[]> = {
    '=': [
      ['>=', text],
      ['<', next]
    ],
    '<>': [],
    '<': [['<', text]],
    '<=': [['<', next]],
    '>': [['>=', next]],
    '>=': [['>=', text]]
  };
  return limits[operator];
}

/**
 * Whether the text is no value of a UUID or enum column. PostgreSQL would fail on it, where DuckDB
 * finds no row.
 */
function cannotHold({ declared, type }: StoredColumn, text: string): boolean {
  return declared === 'uuid' ? !UUID.test(text) : isEnum(type) && !labelsOf(type).includes(text);
}

/** What a limit, whose value has the type `sql` in DuckDB, says of the stored column. */
function asStored({ declared, type }: StoredColumn, limit: Limit, sql: string): Limit[] {
  const [operator, text] = limit;
  const when = (isSafe: unknown): Limit[] => (isSafe ? [limit] : []);
  if (isMoment(type)) {
    const [, day, time, offset] = MOMENT.exec(text) ?? [];
    if (!day || !isMoment(sql) || (time && sql === 'DATE')) return [];
    if (type === 'DATE') return when(!time);
    if (offset && (type !== ZONED || sql !== ZONED)) return [];
    // Without an offset, the server would take its own zone.
    const zone = type === ZONED ? (offset ?? 'Z').replace('Z', '+00:00') : '';
    return [[operator, `${day} ${time ?? '00:00:00'}${zone}`]];
  }
  if (type === 'TIME') return when(sql === type && /^\d\d?:\d\d(:\d\d(\.\d{1,6})?)?$/.test(text));
  if (type === 'BOOLEAN') return when(/^(true|false)$/.test(text));
  if (declared === 'uuid') return when(UUID.test(text));
  // The database orders text by its locale, and pads what it compares with a char(n).
  if (isEnum(type) || isCitext(declared) || /^(text|character)\b[^[]*$/.test(declared))
    return when(operator === '=' && sql === 'VARCHAR' && !text.includes('\0'));
  if (!NUMBER.test(text)) return [];
  const size = Math.abs(Number(text));
  if (declared in BITS) {
    const most = 1n << BITS[declared];
    return when(
      isWhole(sql) && /^-?\d+$/.test(text) && BigInt(text) >= -most && BigInt(text) < most
    );
  }
  if (declared === 'money') return when(isWhole(sql) && size < 1e15 && scale(sql) <= scale(type));
  if (type.startsWith('DECIMAL')) return when(isWhole(sql));
  const isInRange = text === '0' || (size > 1e-37 && size < 1e38);
  if (sql !== type || !isInRange || !/^(FLOAT|DOUBLE)$/.test(type)) return [];
  return declared.startsWith('numeric') ? aroundFloat(operator, Number(text)) : [limit];
}

/**
 * For a numeric that is read as a float. Many numerics round to one float, so inclusive limits are
 * widened.
 */
function aroundFloat(operator: Comparison, value: number): Limit[] {
  const margin = 2 * Number.EPSILON * Math.abs(value);
  if (operator === '<' || operator === '>' || operator === '<>') return [[operator, String(value)]];
  const from: Limit = ['>=', String(value - margin)];
  const to: Limit = ['<=', String(value + margin)];
  return operator === '=' ? [from, to] : [operator === '>=' ? from : to];
}
