import {
  columnOf,
  isNumeric,
  isTemporal,
  scaleOf,
  WIDE_INTEGER,
  ZONED,
  type Column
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

/** One type that holds the values of all these columns. Text holds anything. */
export function commonType(name: string, columns: readonly Column[]): Column {
  const [first] = columns;
  if (columns.every(column => column.sql === first.sql)) {
    const instants = columns.every(column => column.instants);
    const format = columns.every(column => column.format === first.format)
      ? first.format
      : undefined;
    return { ...first, name, format, instants };
  }
  if (columns.every(isTemporal)) {
    const having = (sql: string): string | undefined =>
      columns.find(column => column.sql === sql)?.sql;
    return columnOf(name, having(ZONED) ?? having('TIMESTAMP_NS') ?? 'TIMESTAMP');
  }
  if (!columns.every(isNumeric)) return columnOf(name, 'VARCHAR');
  if (columns.some(column => column.type === 'float')) return columnOf(name, 'DOUBLE');
  const scale = Math.max(...columns.map(scaleOf));
  if (scale > 0) return columnOf(name, `DECIMAL(38,${scale})`);
  return columnOf(name, columns.some(isWide) ? WIDE_INTEGER : 'BIGINT');
}

function isWide({ sql }: Column): boolean {
  return /^(DECIMAL|UBIGINT|U?HUGEINT)/.test(sql);
}

export function convertTo({ column, value }: Field, target: Column): Expression {
  if (column.sql === target.sql) return value;
  if (target.type === 'text') return asText(value, column);
  return cast(column.sql === 'FLOAT' ? asText(value, column) : value, target.sql);
}

export interface Part {
  readonly frame: DataFrame;
  readonly field: Field;
}

/**
 * `commonType`, after a look at the values: a column with none has no say, and integers that a
 * float would round make the result text.
 */
export async function losslessType(name: string, parts: readonly Part[]): Promise<Column> {
  const columns = parts.map(part => part.field.column);
  if (columns.every(column => column.sql === columns[0].sql)) return commonType(name, columns);
  const filled: Column[] = [];
  let wouldRound = false;
  for (const { frame, field } of parts) {
    const size =
      field.column.type === 'integer'
        ? call('abs', cast(field.value, 'DOUBLE'))
        : literal('0', 'DOUBLE');
    const huge = binary(size, '>=', literal(String(2 ** 53), 'DOUBLE'));
    const [count, rounded] = await aggregatesOf(frame, [
      aggregate('count', [field.value]),
      aggregate('count', [], huge)
    ]);
    if (Number(count) > 0) filled.push(field.column);
    wouldRound ||= Number(rounded) > 0;
  }
  const common = commonType(name, filled.length > 0 ? filled : columns);
  return common.type === 'float' && wouldRound ? columnOf(name, 'VARCHAR') : common;
}
