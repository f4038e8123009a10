// Sends SQL to DuckDB with bound parameters, and stores a result as a dataframe.
import { types } from 'node:util';
import {
  listValue,
  timestampValue,
  dateValue,
  DOUBLE,
  BOOLEAN,
  DATE,
  HUGEINT,
  INTEGER,
  TIMESTAMP,
  VARCHAR,
  LIST,
  SQLNULL,
  type DuckDBConnection,
  type DuckDBType,
  type DuckDBValue,
  timestampTZValue
} from '@duckdb/node-api';
import { columnOf, uniqueNames, type Column } from '../../plan/column';
import { plainTypeOf } from '../../plan/plain-types';
import { columnList, quote } from '../../dialects/duckdb/quoting';
import { Table, withConnection } from '../../dataframe/database';
import { withoutErrorKind } from '../../dataframe/database-errors';
import { DataFrame } from '../../dataframe/dataframe';
import type { Operation } from '../../plan/plan';
import { LiquerError, messageOf } from '../../base/errors';

const DAY = 86_400_000;

/** A connection that runs users' SQL. What is made TEMP on it ends with it. */
export class SqlSession {
  private hasZone = false;

  constructor(readonly connection: DuckDBConnection) {}

  /** Take days and hours of zoned timestamps in this zone, and not in UTC. */
  async useZone(zone: string): Promise<void> {
    await this.execute(`SET SESSION TimeZone = ${quote(zone)}`);
    this.hasZone = true;
  }

  async execute(sql: string, parameters: readonly unknown[] = []): Promise<unknown[][]> {
    const values: Record<string, DuckDBValue> = {};
    const kinds: Record<string, DuckDBType> = {};
    for (const [index, value] of parameters.entries()) {
      // A Date is an instant. Bound as a plain timestamp, it would be read on the zone's clock.
      const [bound, kind] =
        this.hasZone && types.isDate(value)
          ? [timestampTZValue(BigInt(value.getTime()) * 1000n)]
          : bindable(value);
      values[index + 1] = bound;
      if (kind) kinds[index + 1] = kind;
    }
    try {
      return (await this.connection.runAndReadAll(sql, values, kinds)).getRows();
    } catch (error) {
      throw new Error(`SQL: ${withoutErrorKind(messageOf(error))}`, { cause: error });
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
    columnOf(names[index], plainTypeOf(sql, 'sql') ?? sql)
  );
}

/**
 * Stores a query's rows in a table, with NaN made missing and -0.0 made 0.0. `run` must execute
 * `statementFor(query)`, which is the CREATE TABLE around the query's text.
 */
export async function storeResult(
  columns: readonly Column[],
  madeBy: readonly Operation[],
  run: (statementFor: (query: string) => string) => Promise<unknown[][]>
): Promise<DataFrame> {
  const values = columns.map(({ type, sql }, index) =>
    type === 'float'
      ? `nullif(c${index}, 'NaN'::${sql}) + 0::${sql} AS c${index}`
      : `CAST(c${index} AS ${sql}) AS c${index}`
  );
  const table = await Table.fromQuery(`SELECT ${values.join(', ')}`, columns.length, start =>
    run(query => `${start} FROM (${query}) AS q(${columnList(columns.length)})`)
  );
  return new DataFrame({ kind: 'table', table, width: table.width, madeBy }, columns);
}

const isFloat = (value: unknown): boolean =>
  typeof value === 'number' && !Number.isSafeInteger(value);
const isDate = (value: unknown): value is Date =>
  types.isDate(value) && !Number.isNaN(value.getTime());
const isList = (value: unknown): value is Iterable<unknown> =>
  Array.isArray(value) || types.isSet(value) || types.isTypedArray(value);

function bindable(value: unknown): [value: DuckDBValue, type?: DuckDBType] {
  if (value === null) return [null];
  const [type, convert] = commonType([value]);
  return [convert(value), type];
}

/**
 * The type that holds all of these, and what turns each into a value of it. DuckDB's client would go
 * by a list's first item, so it would refuse `[]` and round `[1, 2.5]`.
 */
function commonType(values: readonly unknown[]): [DuckDBType, (value: unknown) => DuckDBValue] {
  const all = (...kinds: string[]): boolean => values.every(value => kinds.includes(typeof value));
  const same = (value: unknown): DuckDBValue => value as DuckDBValue;
  if (values.length === 0) return [SQLNULL, same];
  if (all('string')) return [VARCHAR, same];
  if (all('boolean')) return [BOOLEAN, same];
  if (all('number', 'bigint')) {
    if (values.some(isFloat)) return [DOUBLE, Number];
    const isSmall = all('number') && values.every(value => Math.abs(value as number) < 2 ** 31);
    return isSmall ? [INTEGER, same] : [HUGEINT, value => BigInt(value as number)];
  }
  if (values.every(isDate)) {
    return values.every(date => date.getTime() % DAY === 0)
      ? [DATE, date => dateValue((date as Date).getTime() / DAY)]
      : [TIMESTAMP, date => timestampValue(BigInt((date as Date).getTime()) * 1000n)];
  }
  if (values.every(isList)) {
    const [type, convert] = commonType(
      values.flatMap(list => [...list]).filter(item => item !== null)
    );
    const listOf = (list: unknown): DuckDBValue =>
      listValue([...(list as unknown[])].map(item => (item === null ? null : convert(item))));
    return [LIST(type), listOf];
  }
  if (values.length > 1) {
    values.forEach(value => commonType([value]));
    throw new LiquerError(
      'The items of a list in SQL must be of one kind, such as all text or all numbers'
    );
  }
  throw new LiquerError(
    `An SQL parameter is text, a number, a boolean, a date, a list or null, not ${String(values[0])}`
  );
}
