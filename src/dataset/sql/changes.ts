// CREATE and DROP. Like all statements that are not queries, they change only the script's own
// views and tables, never a file or a source.
import { randomUUID } from 'node:crypto';
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import { LiquerError, NotFoundError } from '../../base/errors';
import { nameList, type Cursor } from './cursor';
import { checkFunction } from './guard';
import { Statement } from './statement';
import { ONLY_READS } from './syntax';
import { isName, levelsOf, textOf, unquoted, type Token } from '../../query/sql-outline';
import { filledTable } from './filling';
import { copy, deleteRows, insert, update } from './row-changes';

/**
 * What runs a statement that is not a query, by its first word. Each returns a sentence on what it
 * did.
 */
export const CHANGES = new Map<string, (cursor: Cursor) => Promise<string>>([
  ['create', create],
  ['insert', insert],
  ['copy', copy],
  ['update', update],
  ['delete', deleteRows],
  ['drop', drop]
]);

async function kindAt(cursor: Cursor): Promise<'view' | 'table'> {
  return cursor.take('view') ? 'view' : cursor.take('table') ? 'table' : cursor.refuse(ONLY_READS);
}

async function create(cursor: Cursor): Promise<string> {
  const { names, text, input } = cursor.script;
  await cursor.checkSyntax();
  cursor.take('create');
  const replaces = cursor.take('or replace');
  ['local', 'temp', 'temporary'].forEach(word => cursor.take(word));
  const kind = await kindAt(cursor);
  const mayExist = cursor.take('if not exists');
  const given = await cursor.name();
  // Without a prefix such as `main.`, but in the case that it was typed in.
  const name = given.slice(given.length - names.catalogue.definitions.keyOf(given).length);
  if (/^$|[./\\]/.test(name))
    throw new LiquerError(
      `SQL here only reads files and sources, so it cannot make "${given}". A ${kind}'s name has no dot or slash.`
    );
  const { statement } = cursor;
  const old = names.definition(name);
  if (old && mayExist) return `The ${old.kind} ${old.name} exists already`;
  // A cell that is run again makes its tables anew.
  const isRerun = old?.statement === statement && !names.isChanged(name);
  if (old && !replaces && !isRerun)
    throw new LiquerError(
      `The ${old.kind} "${old.name}" already exists. Write CREATE OR REPLACE, or DROP it first.`
    ).withFinding({ code: 'name-taken' });

  const common = { name, statement, id: randomUUID() };
  const list = cursor.list();
  if (kind === 'table' && list && cursor.rest.length === 0) {
    const declared = declarationOf(list);
    names.define(name, { ...common, kind, declared, rows: await filledTable(name, declared, []) });
    return `Created the table ${name}`;
  }
  if (!cursor.take('as'))
    await cursor.refuse(`CREATE ${kind.toUpperCase()} takes a name, then AS and a query`);
  const body = textOf(text, cursor.rest);
  const query = list ? `FROM (${body}) AS ${quoteName(name)}(${nameList(list)})` : body;
  if (kind === 'table') {
    const source = list
      ? await Statement.prepare(query, cursor.script.values, names)
      : await cursor.query();
    const rows = await source.run();
    names.define(name, { ...common, kind, rows });
    return `Created the table ${name}, with ${await rows.count()} row(s)`;
  }
  const hasParameter = (level: readonly Token[]): boolean =>
    level.some(({ word }, at) => word === '$' && level[at + 1]?.kind === 'number');
  if (levelsOf(cursor.rest).some(hasParameter))
    throw new LiquerError('A view cannot hold a parameter. CREATE TABLE … AS can.').withFinding({
      code: 'parameter-in-view'
    });
  names.define(name, { ...common, kind, query, input });
  // As in DuckDB, a view that cannot be read is refused now.
  await (await Statement.prepare(`FROM ${quoteName(name)}`, [], names)).columns();
  return `Created the view ${name}`;
}

async function drop(cursor: Cursor): Promise<string> {
  const { names } = cursor.script;
  await cursor.checkSyntax();
  cursor.take('drop');
  const kind = await kindAt(cursor);
  const mayLack = cursor.take('if exists');
  const name = await cursor.name();
  // As in DuckDB, neither drops the views that read it.
  ['cascade', 'restrict'].forEach(word => cursor.take(word));
  if (cursor.rest.length > 0) await cursor.refuse('DROP takes one name');
  const old = names.definition(name);
  if (!old && mayLack) return `CREATE has made no ${kind} ${name}, so nothing was dropped`;
  if (!old)
    throw new NotFoundError(
      `CREATE has made no ${kind} "${name}". SQL here only reads files and sources, and drops nothing else.`
    );
  if (old.kind !== kind)
    throw new LiquerError(
      `"${old.name}" is a ${old.kind}. Write DROP ${old.kind.toUpperCase()}.`
    ).withFinding({ code: 'wrong-kind-dropped' });
  names.define(name, undefined);
  return `Dropped the ${kind} ${old.name}`;
}

/**
 * CREATE TABLE's columns and constraints, written anew from their tokens, so that no text in them
 * can close the brackets that they are put in. DuckDB allows no sub-query there, so they read no
 * table.
 */
function declarationOf(tokens: readonly Token[], depth = 0): string {
  const words = tokens.map((token, at) => {
    const { kind, text, word, inner } = token;
    // Foreign keys, collations and generated columns would be lost when the rows are copied out.
    if (/^(references|collate)$/.test(word) || (word === 'as' && depth === 0))
      throw new LiquerError(
        `CREATE TABLE does not take ${word === 'as' ? 'generated columns' : word.toUpperCase()} here`
      );
    if (isName(token) && tokens[at + 1]?.word === '(') checkFunction(unquoted(token));
    if (inner && word !== '{')
      return `${word}${declarationOf(inner, depth + 1)}${word === '(' ? ')' : ']'}`;
    if (kind === 'quoted') return ` ${quoteName(unquoted(token))} `;
    if (text.startsWith("'")) return ` ${quote(unquoted(token))} `;
    if (kind === 'string' || (kind === 'sign' && !/^[-+*/%<>=!|:,.~]$/.test(text)))
      throw new LiquerError(`CREATE TABLE does not take ${text} among its columns here`);
    return kind === 'sign' && tokens[at - 1]?.end === token.start ? text : ` ${text}`;
  });
  return words.join('');
}
