// Reads the detectors' tables, which hold the calibrations' rows, as against the bookkeeping in
// `val`.
import { columnOf, isNumeric, type Column } from '../plan/column';
import type { TextRow } from '../dataframe/database';
import { NotFoundError } from '../base/errors';
import type { Reader } from './backends/backend';
import type { Contents } from './contents';
import { ROW_NUMBER, CREATION_COLUMNS, timeOf } from './schema';
import type { TextTable } from './text';

/** A table that holds calibrations' rows. */
export interface DataTable {
  /** Its name in the database, such as `trk.gain`. */
  readonly dbname: string;
  /** Without `cid` and the row number. */
  readonly columns: readonly Column[];
  /** It has no `cid`: rows are only added, and have no validity. */
  readonly isAdhoc: boolean;
  /** It has the column `ROW_NUMBER`, as the tables that we create do. */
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

/** The columns that a text table's rows hold. Ad hoc rows may leave out when and by whom they were made. */
export function columnsGiven({ columns, isAdhoc }: DataTable, text: TextTable): readonly Column[] {
  if (!isAdhoc || text.rows[0]?.fields.length === columns.length) return columns;
  return columns.filter(({ name }) => !CREATION_COLUMNS.some(stamp => stamp === name));
}

type RowOrder = (a: TextRow, b: TextRow) => number;

/** By the channel, which is the first column, and then by the others. `9_2` comes before `10_1`. */
function byChannel(columns: readonly Column[]): RowOrder {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return (a, b) => {
    for (const [at, column] of columns.entries()) {
      const [one, other] = [a[at] ?? '', b[at] ?? ''];
      if (one === other) continue;
      const order = (isNumeric(column) && Number(one) - Number(other)) || compare(one, other);
      if (order) return order;
    }
    return 0;
  };
}

function byCreation(columns: readonly Column[]): RowOrder {
  const at = columns.findIndex(({ name }) => name === 'create_time');
  return (a, b) => Number(timeOf(a[at] ?? '')) - Number(timeOf(b[at] ?? '')) || 0;
}

/**
 * A table's rows, sorted here, since a database gives them in any order. With `cids`, each row
 * starts with its cid.
 */
async function inOrder(
  reader: Reader,
  { dbname, columns, isNumbered }: DataTable,
  cids?: readonly number[]
): Promise<TextRow[]> {
  const all = [...(cids ? [columnOf('cid', 'BIGINT')] : []), ...columns];
  const names = [...all.map(({ name }) => name), ...(isNumbered ? [ROW_NUMBER] : [])];
  const rows = await reader.rows(dbname, names, cids);
  if (!isNumbered) return rows.sort(cids ? byChannel(all) : byCreation(all));
  return rows.sort((a, b) => Number(a.at(-1)) - Number(b.at(-1))).map(row => row.slice(0, -1));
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
