import type { Column } from '../plan/column';
import type { TextRow } from '../dataframe/database';
import { NotFoundError } from '../base/errors';
import type { Reader } from './backends/backend';
import type { Contents } from './contents';
import { ROW_NUMBER } from './schema';

/** A table that holds calibrations' rows. */
export interface DataTable {
  readonly dbname: string;
  /** Without those that we keep for ourselves. */
  readonly columns: readonly Column[];
  /** It has no `cid`: rows are only added, and have no validity. */
  readonly isAdhoc: boolean;
  readonly isNumbered: boolean;
}

export async function describeTable(reader: Reader, dbname: string): Promise<DataTable> {
  const all = await reader.columns(dbname);
  if (all.length === 0) throw new NotFoundError(`The database has no table ${dbname}`);
  const has = (name: string): boolean => all.some(column => column.name === name);
  return {
    dbname,
    columns: all.filter(({ name }) => name !== 'cid' && name !== ROW_NUMBER),
    isAdhoc: !has('cid'),
    isNumbered: has(ROW_NUMBER)
  };
}

async function inOrder(
  reader: Reader,
  { dbname, columns, isNumbered }: DataTable,
  cids?: readonly number[]
): Promise<TextRow[]> {
  const rows = await reader.rows(
    dbname,
    [
      ...(cids ? ['cid'] : []),
      ...columns.map(({ name }) => name),
      ...(isNumbered ? [ROW_NUMBER] : [])
    ],
    cids
  );
  return isNumbered
    ? rows.sort((a, b) => Number(a.at(-1)) - Number(b.at(-1))).map(row => row.slice(0, -1))
    : rows;
}

export async function readCalibrations(
  reader: Reader,
  table: DataTable,
  cids: readonly number[]
): Promise<Map<number, Contents>> {
  const found = new Map(cids.map(cid => [cid, { columns: table.columns, rows: [] as TextRow[] }]));
  if (cids.length > 0)
    for (const [cid, ...row] of await inOrder(reader, table, [...found.keys()]))
      found.get(Number(cid))!.rows.push(row);
  return found;
}

export async function readAdhoc(reader: Reader, table: DataTable): Promise<Contents> {
  return { columns: table.columns, rows: await inOrder(reader, table) };
}
