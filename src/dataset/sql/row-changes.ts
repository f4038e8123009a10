// INSERT, COPY … FROM, UPDATE and DELETE. Dataframes never change, so each is rewritten as a query
// for the table's new rows, which replace the old ones.
import { randomUUID } from 'node:crypto';
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import { LiquerError } from '../../base/errors';
import { formatOf } from '../../base/mime';
import { VIEWS } from '../catalogue';
import type { Definition } from '../definitions';
import { nameList, type Cursor } from './cursor';
import { filledTable, type Insertion } from './filling';
import { Statement } from './statement';
import { ONLY_READS } from './syntax';
import { isName, splitAt, textOf, unquoted, type Token } from '../../query/sql-outline';

type CreatedTable = Definition & { kind: 'table' };

/** With the prefix `views.`, so that a table called input is not taken for the piped dataframe. */
const referenceTo = ({ name }: CreatedTable): string => quoteName(`${VIEWS}.${name}`);

export async function insert(cursor: Cursor): Promise<string> {
  cursor.take('insert');
  const onConflict = ['or replace', 'or ignore'].find(words => cursor.take(words));
  cursor.take('into');
  const table = await target(cursor);
  const order = ['by name', 'by position'].find(words => cursor.take(words)) ?? '';
  const list = cursor.list();
  if (cursor.rest.some(({ word }, at, all) => word === 'conflict' && all[at - 1]?.word === 'on'))
    throw new LiquerError(
      'INSERT takes no ON CONFLICT here. INSERT OR REPLACE and OR IGNORE work.'
    ).withFinding({ code: 'on-conflict-refused' });
  const columns = list ? `${order} (${nameList(list)})` : order;
  return replaceRows(cursor, table, `FROM ${referenceTo(table)}`, {
    source: await cursor.query(),
    onConflict,
    columns
  });
}

/** COPY … FROM is an INSERT from `read_csv` or the like, with the table's own column types. */
export async function copy(cursor: Cursor): Promise<string> {
  const { text } = cursor.script;
  const from = cursor.rest.findIndex(({ word }) => word === 'from');
  if (from < 0) await cursor.refuse(ONLY_READS);
  cursor.take('copy');
  const table = await target(cursor);
  const list = cursor.list();
  const [, path, ...others] = cursor.rest.filter(({ word }) => word !== 'with');
  if (others.length > 1 || (others.length === 1 && !others[0].inner))
    throw new LiquerError("COPY takes a path, then options in brackets, such as (DELIMITER '|')");
  let format = formatOf(unquoted(path)) ?? '';
  const options = splitAt(others[0]?.inner ?? [], ',').flatMap(([{ word }, ...value]) => {
    if (word !== 'format')
      return `${word === 'null' ? 'nullstr' : word} = ${textOf(text, value) || true}`;
    format = unquoted(value[0] ?? path).toLowerCase();
    return [];
  });
  const family =
    format === 'parquet' || format === 'xlsx' ? format : /json/.test(format) ? 'json' : 'csv';
  const filled = list?.filter(isName).map(token => unquoted(token).toLowerCase());
  const { columns } = table.rows;
  const types = (filled ?? columns.map(({ name }) => name.toLowerCase())).map(name => {
    const sql = columns.find(column => column.name.toLowerCase() === name)?.sql ?? 'VARCHAR';
    return `${quote(name)}: ${quote(sql)}`;
  });
  if (family === 'csv' || family === 'json') options.push(`columns = {${types.join(', ')}}`);
  const source = await queryOf(
    cursor,
    `FROM read_${family}(${[quote(unquoted(path)), ...options].join(', ')})`
  );
  return replaceRows(cursor, table, `FROM ${referenceTo(table)}`, {
    source,
    columns: list && `(${nameList(list)})`
  });
}

export async function update(cursor: Cursor): Promise<string> {
  cursor.take('update');
  const table = await target(cursor);
  const alias = await aliasOf(cursor, table);
  cursor.take('set');
  const [settings, test] = aroundWhere(cursor);
  const replaced = splitAt(settings, ',').map(([column, , ...value]) => {
    const hasJoin = value.some(
      ({ word }, at) => word === 'from' && value[at - 1]?.word !== 'distinct'
    );
    if (!isName(column) || hasJoin || value[0].word === 'default')
      throw new LiquerError(
        'UPDATE takes SET column = value, and WHERE, here. A value may be a sub-query.'
      );
    const name = quoteName(unquoted(column));
    return `CASE WHEN liquer_chosen THEN cast_to_type(${textOf(cursor.script.text, value)}, ${name}) ELSE ${name} END AS ${name}`;
  });
  const marked = `SELECT *, (${test}) AS liquer_chosen FROM ${referenceTo(table)} AS ${alias}`;
  return replaceRows(
    cursor,
    table,
    `SELECT * EXCLUDE (liquer_chosen) REPLACE (${replaced.join(', ')}) FROM (${marked}) AS ${alias}`
  );
}

export async function deleteRows(cursor: Cursor): Promise<string> {
  cursor.take('delete from');
  const table = await target(cursor);
  const alias = await aliasOf(cursor, table);
  const [others, test] = aroundWhere(cursor);
  if (others.length > 0)
    throw new LiquerError('DELETE takes only WHERE here. It may hold a sub-query.');
  return replaceRows(
    cursor,
    table,
    `FROM ${referenceTo(table)} AS ${alias} WHERE (${test}) IS NOT TRUE`
  );
}

/** Reads the name of the table to change, which CREATE TABLE must have made. */
async function target(cursor: Cursor): Promise<CreatedTable> {
  await cursor.checkSyntax();
  const name = await cursor.name();
  const table = cursor.script.names.definition(name);
  if (table?.kind !== 'table')
    throw new LiquerError(
      `SQL here only reads files and sources. It changes the rows of a table that CREATE TABLE made, and "${name}" is none.`
    );
  if (cursor.rest.some(({ word }) => word === 'returning'))
    throw new LiquerError(
      'RETURNING is not available. Query the table in the next statement.'
    ).withFinding({ code: 'returning-refused' });
  return table;
}

async function aliasOf(cursor: Cursor, table: CreatedTable): Promise<string> {
  const [next] = cursor.rest;
  const isGiven = cursor.take('as') || (isName(next) && !/^(set|where|using)$/.test(next.word));
  return quoteName(isGiven ? await cursor.name() : table.name);
}

function aroundWhere({ rest, script }: Cursor): [before: readonly Token[], test: string] {
  const at = rest.findIndex(({ word }) => word === 'where');
  return at < 0 ? [rest, 'true'] : [rest.slice(0, at), textOf(script.text, rest.slice(at + 1))];
}

function queryOf({ script }: Cursor, query: string): Promise<Statement> {
  return Statement.prepare(query, script.values, script.names);
}

/** Gives the table the rows of the query `kept`, and then those that are `added`. */
async function replaceRows(
  cursor: Cursor,
  table: CreatedTable,
  kept: string,
  added?: Insertion
): Promise<string> {
  const { names } = cursor.script;
  const source = await queryOf(cursor, kept);
  const rows = await filledTable(table.name, table.declared, [
    { source },
    ...(added ? [added] : [])
  ]);
  // Running the same CREATE again normally replaces the table. Once a later script has changed its
  // rows, the statement is forgotten, so that a rerun is refused and does not lose them.
  const statement = names.isChanged(table.name) ? table.statement : '';
  names.define(table.name, { ...table, rows, statement, id: randomUUID() });
  return `The table ${table.name} has ${await rows.count()} row(s)`;
}
