// What conditions need of a place that stores them. file.ts, postgres.ts and web.ts implement it.
import type { Column } from '../../plan/column';
import { quoteName } from '../../dialects/duckdb/quoting';
import type { TextRow } from '../../dataframe/database';
import { columnFor } from '../../sources/postgres/types';

/** What resolving a calibration asks of a database. Tables are named `schema.table`. */
export interface Reader {
  /** None if there is no such table. */
  columns(table: string): Promise<Column[]>;
  /** With `cids`, only those calibrations' rows, and the first of `columns` is `cid`. */
  rows(table: string, columns: readonly string[], cids?: readonly number[]): Promise<TextRow[]>;
}

export interface WriteOptions {
  isDryRun?: boolean;
  /** Act as `admin_role`, where there are roles. */
  isAdmin?: boolean;
  /** Is told each statement of the commit, for `--verbose`. */
  onStatement?: (text: string) => void;
}

export interface Backend {
  /** Changes when the database is another one. */
  identity(): string;
  /** Changes when the database does. Absent where that cannot be seen from here. */
  version?(): string;
  close?(): Promise<void>;
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T>;
  /** One transaction, while no other commit runs. */
  write<T>(work: (transaction: Transaction) => Promise<T>, options: WriteOptions): Promise<T>;
}

/** Runs one SQL statement, with values for `$1`, `$2`…. */
export type Run = (text: string, values?: readonly (string | null)[]) => Promise<TextRow[]>;

export const quoteTable = (table: string): string => table.split('.').map(quoteName).join('.');

/** Reads with SQL that PostgreSQL and DuckDB share. */
export class SqlReader implements Reader {
  constructor(readonly run: Run) {}

  async columns(table: string): Promise<Column[]> {
    const rows = await this.run(
      "SELECT column_name, lower(data_type) FROM information_schema.columns WHERE table_schema || '.' || table_name = $1 ORDER BY ordinal_position",
      [table]
    );
    return rows.map(([name, type]) => columnFor(name!, type === 'double' ? 'float8' : type!));
  }

  rows(table: string, columns: readonly string[], cids?: readonly number[]): Promise<TextRow[]> {
    const list = columns.map(name => `CAST(${quoteName(name)} AS text)`).join(', ');
    return this.run(
      `SELECT ${list} FROM ${quoteTable(table)}${cids ? ` WHERE cid IN (${cids.map(Number).join(', ')})` : ''}`
    );
  }
}

export interface Transaction extends SqlReader {
  readonly user: string;
  /** Whether the database has roles, and a schema for each detector that `init` makes. */
  readonly hasRoles: boolean;
  /** A number that no row of this `val` table has, or will be given. */
  nextId(table: string, key: string): Promise<number>;
}

export async function idAfterHighest(run: Run, table: string, key: string): Promise<number> {
  return Number((await run(`SELECT coalesce(max(${key}), 0) + 1 FROM val.${table}`))[0][0]);
}
