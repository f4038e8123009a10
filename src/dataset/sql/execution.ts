import { types } from 'node:util';
import {
  listValue,
  timestampValue,
  dateValue,
  DOUBLE,
  type DuckDBConnection,
  type DuckDBType,
  type DuckDBValue,
  timestampTZValue
} from '@duckdb/node-api';
import { columnOf, uniqueNames, WIDE_INTEGER, type Column } from '../../plan/column';
import { columnList, quote } from '../../dialects/duckdb/quoting';
import { Table, withConnection } from '../../dataframe/database';
import { DataFrame } from '../../dataframe/dataframe';
import type { Operation } from '../../plan/plan';
import { LiquerError, messageOf } from '../../base/errors';

const PLAIN_TYPES: readonly [RegExp, string][] = [
  [/^(ENUM\(.*\)|UUID|JSON|"NULL")$/, 'VARCHAR'],
  [/^(UBIGINT|U?HUGEINT)$/, WIDE_INTEGER]
];
const DAY = 86_400_000;

/** A connection that runs users' SQL. What is made TEMP on it ends with it. */
export class SqlSession {
  private hasZone = false;

  constructor(readonly connection: DuckDBConnection) {}

  async useZone(zone: string): Promise<void> {
    await this.execute(`SET SESSION TimeZone = ${quote(zone)}`);
    this.hasZone = true;
  }

  async execute(sql: string, parameters: readonly unknown[] = []): Promise<unknown[][]> {
    const values: Record<string, DuckDBValue> = {};
    const kinds: Record<string, DuckDBType> = {};
    for (const [index, value] of parameters.entries()) {
      // A Date is an instant, which a zone must not move.
      values[index + 1] =
        this.hasZone && types.isDate(value)
          ? timestampTZValue(BigInt(value.getTime()) * 1000n)
          : bindable(value);
      if (typeof value === 'number' && !Number.isSafeInteger(value)) kinds[index + 1] = DOUBLE;
    }
    try {
      return (await this.connection.runAndReadAll(sql, values, kinds)).getRows();
    } catch (error) {
      throw new Error(`SQL: ${messageOf(error).replace(/^[\w ]+ Error: /, '')}`, { cause: error });
    }
  }
}

export function withSql<T>(work: (session: SqlSession) => Promise<T>): Promise<T> {
  return withConnection(connection => work(new SqlSession(connection)));
}

/** A result's columns, from the rows of DuckDB's DESCRIBE. */
export function columnsOf(
  described: unknown[][],
  rename = (name: string): string => name
): Column[] {
  const names = uniqueNames(described.map(([name]) => rename(name as string)));
  return (described as string[][]).map(([, sql], index) =>
    columnOf(names[index], PLAIN_TYPES.find(([pattern]) => pattern.test(sql))?.[1] ?? sql)
  );
}

/** A query's rows as a dataframe. `run` is given what makes the statement to run from the query's text. */
export async function keptResult(
  columns: readonly Column[],
  madeBy: readonly Operation[],
  run: (statementFor: (query: string) => string) => Promise<unknown[][]>
): Promise<DataFrame> {
  const values = columns.map(({ type, sql }, index) =>
    type === 'float'
      ? `nullif(c${index}, 'NaN'::${sql}) AS c${index}`
      : `CAST(c${index} AS ${sql}) AS c${index}`
  );
  const table = await Table.fromQuery(`SELECT ${values.join(', ')}`, columns.length, start =>
    run(query => `${start} FROM (${query}) AS q(${columnList(columns.length)})`)
  );
  return new DataFrame({ kind: 'table', table, width: table.width, madeBy }, columns);
}

function bindable(value: unknown): DuckDBValue {
  if (value === null) return null;
  if (Array.isArray(value)) return listValue(value.map(bindable));
  if (types.isDate(value) && !Number.isNaN(value.getTime()))
    return value.getTime() % DAY === 0
      ? dateValue(value.getTime() / DAY)
      : timestampValue(BigInt(value.getTime()) * 1000n);
  if (typeof value === 'number' && Number.isSafeInteger(value) && Math.abs(value) >= 2 ** 31)
    return BigInt(value);
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value as DuckDBValue;
  throw new LiquerError(
    `An SQL parameter is text, a number, a boolean, a date, a list or null, not ${String(value)}`
  );
}
