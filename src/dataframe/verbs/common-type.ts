// Chooses one type for values from several columns, as concat, join, unpivot and formulas must.
import {
  columnOf,
  isNumeric,
  isTemporal,
  scaleOf,
  WIDE_INTEGER,
  ZONED,
  type Column,
  isHeldAsText,
  isMoment,
  isSpan,
  isTimeOrDuration,
  textBackedColumn
} from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import {
  aggregate,
  asText,
  binary,
  call,
  cast,
  literal,
  type Expression
} from '../../plan/expression';
import { aggregatesOf } from './group';
import { meaning, meaningColumn } from '../../plan/meaning';
import { asInterval } from './compare';
import { inUnit } from './counts';
import { finestUnit } from '../../plan/counts';
import { shownText } from '../../plan/shown';

/** One type that holds the values of all these columns. Text holds anything. */
export function commonType(name: string, columns: readonly Column[]): Column {
  const [first] = columns;
  const shared = <Key extends keyof Column>(key: Key): Column[Key] | undefined =>
    columns.every(column => column[key] === first[key]) ? first[key] : undefined;
  const hasMinutesFirst = columns.some(column => column.hasMinutesFirst) || undefined;
  const perSecond = columns.every(column => column.perSecond) ? finestUnit(columns) : undefined;
  if (shared('sql') && shared('type')) {
    const [format, zone] = [shared('format'), shared('zone')];
    return { ...first, name, format, zone, perSecond, hasMinutesFirst };
  }
  if (columns.every(({ type, sql }) => type === 'instant' || sql === ZONED))
    return textBackedColumn(name, 'instant');
  if (!perSecond && columns.every(isSpan))
    return { ...textBackedColumn(name, shared('type') ?? 'duration'), hasMinutesFirst };
  if (columns.every(isTemporal)) {
    const having = (sql: string): string | undefined =>
      columns.find(column => column.sql === sql)?.sql;
    return columnOf(name, having(ZONED) ?? having('TIMESTAMP_NS') ?? 'TIMESTAMP');
  }
  if (!columns.every(isNumeric)) return columnOf(name, 'VARCHAR');
  return { ...columnOf(name, commonNumber(columns)), perSecond };
}

function commonNumber(columns: readonly Column[]): string {
  if (columns.some(column => column.type === 'float')) return 'DOUBLE';
  const scale = Math.max(...columns.map(scaleOf));
  if (scale > 0) return `DECIMAL(38,${scale})`;
  return columns.some(isWide) ? WIDE_INTEGER : 'BIGINT';
}

function isWide({ sql }: Column): boolean {
  return /^(DECIMAL|UBIGINT|U?HUGEINT)/.test(sql);
}

export function convertTo(field: Field, target: Column): Expression {
  const { column, value } = inUnit(field, target.perSecond);
  if (column.perSecond && target.type === 'duration') return shownText(value, column);
  if (column.sql === target.sql) return value;
  if (isHeldAsText(target)) return asText(value, column);
  return cast(column.sql === 'FLOAT' ? asText(value, column) : value, target.sql);
}

/**
 * Prepare fields for comparison with each other. If all are dates and timestamps, or all are times
 * of day and durations, they are parsed into DuckDB's own types. Others are unchanged.
 */
export function normalizeTimes(fields: readonly Field[]): Field[] {
  const columns = fields.map(field => field.column);
  const areSpans =
    columns.every(isSpan) &&
    columns.some(each => isTimeOrDuration(each) || each.perSecond !== columns[0].perSecond);
  if (!areSpans && !columns.every(isMoment)) return [...fields];
  const needsIntervals = !columns.every(each => isMoment(each) || each.type === 'time');
  return fields.map(field => {
    const { column, value } = field;
    return needsIntervals
      ? { column: columnOf(column.name, 'INTERVAL'), value: asInterval(field) }
      : { column: meaningColumn(column), value: meaning(value, column) };
  });
}

interface Part {
  readonly frame: DataFrame;
  readonly field: Field;
}

/**
 * `commonType`, after reading the values: a column with no values is ignored, and if a float would
 * round some integer, the result is text.
 */
export async function losslessType(name: string, parts: readonly Part[]): Promise<Column> {
  return (await losslessTypes(new Map([[name, parts]])))[0];
}

/** `losslessType` for each name's parts, with one scan of each frame for all of them. */
export async function losslessTypes(
  partsByName: ReadonlyMap<string, readonly Part[]>
): Promise<Column[]> {
  const mixed = [...partsByName.values()].filter(parts => !areAlike(parts)).flat();
  const filled = new Set<Part>();
  const huge = new Set<Part>();
  for (const frame of new Set(mixed.map(part => part.frame))) {
    const parts = mixed.filter(part => part.frame === frame);
    const integers = parts.filter(part => part.field.column.type === 'integer');
    const counts = await aggregatesOf(frame, [
      ...parts.map(({ field }) => aggregate('count', [field.value])),
      ...integers.map(({ field }) => aggregate('count', [], isRoundedByFloat(field.value)))
    ]);
    [...parts, ...integers].forEach((part, index) => {
      if (Number(counts[index]) > 0) (index < parts.length ? filled : huge).add(part);
    });
  }
  return [...partsByName].map(([name, parts]) => {
    const deciding = parts.filter(part => filled.has(part));
    const columns = (deciding.length > 0 ? deciding : parts).map(part => part.field.column);
    const common = commonType(name, columns);
    return common.type === 'float' && !common.perSecond && parts.some(part => huge.has(part))
      ? columnOf(name, 'VARCHAR')
      : common;
  });
}

function areAlike(parts: readonly Part[]): boolean {
  const [first, ...others] = parts.map(part => part.field.column);
  return others.every(
    ({ sql, type, perSecond }) =>
      sql === first.sql && type === first.type && !perSecond === !first.perSecond
  );
}

function isRoundedByFloat(value: Expression): Expression {
  return binary(call('abs', cast(value, 'DOUBLE')), '>=', literal(String(2 ** 53), 'DOUBLE'));
}
