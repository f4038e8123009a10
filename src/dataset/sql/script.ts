// This folder runs a user's SQL in DuckDB, and lets it reach only the dataset's tables. This file
// splits a script into statements. A query goes to statement.ts; CREATE and DROP go to changes.ts,
// and INSERT and the like to row-changes.ts. DuckDB's parse tree (syntax.ts) is checked by
// guard.ts, and tells needs.ts what to fetch from a remote table. query.ts and functions.ts are the
// public API.
import type { Column } from '../../plan/column';
import { DataFrame } from '../../dataframe/dataframe';
import type { Context } from '../../engine/evaluation/context';
import type { State } from '../../engine/state/state';
import { AccessError } from '../../runtime/policy';
import { currentScope } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import { CHANGES } from './changes';
import { Cursor, type Script } from './cursor';
import { Names } from './names';
import { numberParameters, splitAt, tokensOf, type Token } from '../../query/sql-outline';

const MAX_LENGTH = 1e6;

interface Outcome {
  readonly frame: DataFrame;
  /** Another run may give another result, or changes something, so this one must not be reused. */
  readonly isVolatile: boolean;
}

/** Run statements in turn, and give the last one's result. If one fails, none has changed anything. */
export async function runScript(
  given: string,
  values: readonly unknown[],
  context: Context,
  input: State
): Promise<Outcome> {
  const [text, statements] = statementsOf(given, values);
  const names = new Names(context, () => input.data);
  const script = { text, values, names, input: input.data === undefined ? undefined : input.query };
  if (currentScope().policy && CHANGES.has(statements.at(-1)![0].word))
    throw new AccessError(
      'A served query keeps no view or table, so its last statement must be a query'
    );
  let frame: DataFrame | undefined;
  let isVolatile = false;
  for (const tokens of statements) {
    const outcome = await run(new Cursor(script, tokens), tokens[0].word);
    frame = outcome.frame;
    isVolatile ||= outcome.isVolatile;
  }
  context.signal.throwIfAborted();
  names.catalogue.definitions.commit(names.changes);
  return { frame: frame!, isVolatile };
}

/** The columns of one query's result. */
export async function describeScript(
  given: string,
  values: readonly unknown[],
  context: Context
): Promise<Column[]> {
  const [text, [tokens, ...others]] = statementsOf(given, values);
  if (others.length > 0 || CHANGES.has(tokens[0].word) || tokens[0].word === 'explain')
    throw new LiquerError('Only a single query has a schema before it runs');
  const script: Script = { text, values, names: new Names(context) };
  return (await new Cursor(script, tokens).query()).columns();
}

/** The script with each `?` numbered as `$1`, `$2`…, and the tokens of each of its statements. */
function statementsOf(given: string, values: readonly unknown[]): [string, Token[][]] {
  if (given.length > MAX_LENGTH)
    throw new LiquerError('An SQL statement may have at most a million characters');
  if (given.includes('\0')) throw new LiquerError('An SQL statement cannot hold the character NUL');
  const text = numberParameters(given, values.length);
  const statements = splitAt(tokensOf(text), ';');
  if (statements.length === 0) throw new LiquerError('Give an SQL statement');
  return [text, statements];
}

async function run(cursor: Cursor, first: string): Promise<Outcome> {
  const change = CHANGES.get(first);
  if (change)
    return { frame: await DataFrame.from({ result: [await change(cursor)] }), isVolatile: true };
  const options = cursor.take('explain') ? explainOptions(cursor) : undefined;
  const statement = await cursor.query();
  if (options) return { frame: await statement.explain(options), isVolatile: true };
  return { frame: await statement.run(), isVolatile: statement.isVolatile };
}

function explainOptions(cursor: Cursor): string[] {
  if (cursor.take('analyze') || cursor.take('analyse')) return ['ANALYZE'];
  return splitAt(cursor.list() ?? [], ',').map(tokens => {
    const option = tokens.map(({ word }) => word.replaceAll("'", '')).join(' ');
    if (/^(analyze|format (text|json|html|graphviz|yaml|mermaid))$/.test(option)) return option;
    throw new LiquerError(`EXPLAIN takes the options ANALYZE and FORMAT, not ${option}`);
  });
}
