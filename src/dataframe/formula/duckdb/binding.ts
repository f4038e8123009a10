// Asks DuckDB for the type of an expression, and fits that to the types of our columns.
import { LRUCache } from 'lru-cache';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import { columnOf, textBackedColumn } from '../../../plan/column';
import { at, cast, type Expression } from '../../../plan/expression';
import { plainTypeOf } from '../../../plan/plain-types';
import { partsOf } from '../../../plan/walk';
import { withConnection } from '../../database';
import { DatabaseError } from '../../database-errors';
import type { Field } from '../../dataframe';
import { nanAsMissing } from '../../nested/values';

export const isConstant = (value: Expression): boolean =>
  partsOf(value).every(({ kind }) => kind !== 'column' && kind !== 'aggregate');

/** By statement. That holds the operands' types and no column, so one answer serves many columns. */
const bindings = new LRUCache<string, string | DatabaseError>({
  maxSize: 1e6,
  sizeCalculation: (_, statement) => statement.length
});

/**
 * The type of what `build` makes of these operands, or DuckDB's refusal. Constants stay as they are,
 * since a type may depend on them. The statement is also run on no rows, which finds a bad pattern
 * or unit.
 */
export async function typeOf(
  operands: readonly Field[],
  build: (values: Expression[]) => Expression
): Promise<string | DatabaseError> {
  const values = operands.map(({ value }, index) => (isConstant(value) ? value : at(index)));
  const columns = operands.flatMap(({ column, value }, index) =>
    isConstant(value) ? [] : `unnest(CAST([] AS ${column.sql}[])) AS c${index}`
  );
  const from = `FROM (SELECT ${columns.join(', ') || 'unnest([])'})`;
  const select = `SELECT ${expressionSql(build(values))} AS v ${from}`;
  const known = bindings.get(select);
  if (known) return known;
  const found = await withConnection(async connection => {
    const sql = (await connection.runAndReadAll(`DESCRIBE ${select}`)).getRows()[0][1] as string;
    await connection.run(`SELECT CAST(v AS ${sql}) FROM (${select})`);
    return sql;
  }).catch((error: unknown) => {
    if (error instanceof DatabaseError && !error.isOutOfRoom) return error;
    throw error;
  });
  bindings.set(select, found);
  return found;
}

/** A value of DuckDB's type `sql`, in a type that a column may have. */
export function fitted(value: Expression, sql: string, operands: readonly Field[] = []): Field {
  if (sql === 'JSON')
    return { column: textBackedColumn('(result)', 'json'), value: cast(value, 'VARCHAR') };
  // A result of an operand's type keeps its zone, or the order of its categories.
  const like = operands.find(
    ({ column }) => column.sql === sql && (column.zone || sql.startsWith('ENUM('))
  );
  const [, item, brackets] = /^(.*?)((?:\[\d*\])*)$/s.exec(sql)!;
  const plain = like || item === 'JSON' ? sql : (plainTypeOf(item, 'sql') ?? item) + brackets;
  return nanAsMissing({
    column: { ...columnOf('(result)', plain), zone: like?.column.zone },
    value: plain === sql ? value : cast(value, plain)
  });
}
