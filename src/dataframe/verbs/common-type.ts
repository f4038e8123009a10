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

export interface Part {
  readonly frame: DataFrame;
  readonly field: Field;
}

/**
 * `commonType`, after reading the values: a column with no values is ignored, and if a float would
 * round some integer, the result is text.
 */
export async function losslessType(name: string, parts: readonly Part[]): Promise<Column> {
  const columns = parts.map(part => part.field.column);
  const isLikeFirst = ({ sql, type, perSecond }: Column): boolean =>
    sql === columns[0].sql && type === columns[0].type && !perSecond === !columns[0].perSecond;
  if (columns.every(isLikeFirst)) return commonType(name, columns);
  const filled: Column[] = [];
  let wouldRound = false;
  // One scan of each frame, since an unpivot has thousands of parts in one.
  for (const frame of new Set(parts.map(part => part.frame))) {
    const fields = parts.filter(part => part.frame === frame).map(part => part.field);
    const huge = fields
      .filter(field => field.column.type === 'integer')
      .map(({ value }) =>
        binary(call('abs', cast(value, 'DOUBLE')), '>=', literal(String(2 ** 53), 'DOUBLE'))
      );
    const counts = await aggregatesOf(frame, [
      ...fields.map(field => aggregate('count', [field.value])),
      ...huge.map(test => aggregate('count', [], test))
    ]);
    filled.push(...fields.filter((_, index) => Number(counts[index]) > 0).map(each => each.column));
    wouldRound ||= counts.slice(fields.length).some(count => Number(count) > 0);
  }
  const common = commonType(name, filled.length > 0 ? filled : columns);
  return common.type === 'float' && wouldRound && !common.perSecond
    ? columnOf(name, 'VARCHAR')
    : common;
}
