// Turns a column of JSON text into DuckDB's own lists and structures.
import { quote } from '../dialects/duckdb/quoting';
import { at, call, literal, type Expression } from '../plan/expression';
import { parsed } from '../plan/parsed';
import { SILENT, type Log } from '../runtime/log';
import { execute } from './database';
import type { DataFrame } from './dataframe';
import { columnFor } from './nested/kinds';
import { ITEMS, survey, type Shape } from './nested/survey';
import { surveyed } from './nested/surveyed';

/** In characters. Objects whose keys are data, such as ids, would otherwise make a field for every key. */
const MAX_STRUCTURE_LENGTH = 20_000;
/**
 * In the result of json_group_structure, the type of a field with several kinds of value. A colon
 * would make it a key.
 */
const MIXED = /"JSON"(?!:)/;

/** A column of JSON text as DuckDB's own lists and structures, if its values have one shape. */
export async function nestedValue(
  frame: DataFrame,
  index: number,
  log: Log = SILENT
): Promise<Expression | undefined> {
  const [[structure, hasLongNumbers]] = (await surveyed(
    frame,
    [at(index)],
    select =>
      `SELECT json_group_structure(TRY_CAST(c0::VARCHAR AS JSON)), bool_or(regexp_matches(c0, '\\d{19}')) FROM (${select})`
  )) as [string | null, boolean][];
  if (!structure || !/^[[{]/.test(structure) || structure.length > MAX_STRUCTURE_LENGTH)
    return undefined;
  const whole = hasLongNumbers ? '"HUGEINT"' : '"BIGINT"';
  const signed = (await withMixedAsText(structure, frame, index, log))
    .replace(/"(UBIGINT|HUGEINT)"(?!:)/g, whole)
    .replace(/"NULL"(?!:)/g, '"VARCHAR"');
  const isValid = await execute(`SELECT from_json(NULL, ${quote(signed)})`).then(
    Boolean,
    () => false
  );
  return isValid ? parsed('json', call('from_json', at(index), literal(signed))) : undefined;
}

/**
 * DuckDB types a field with several kinds of value as JSON, in which 67 and "67" differ. Give it
 * the type that `flatten` would, unless it holds lists or objects.
 */
async function withMixedAsText(
  structure: string,
  frame: DataFrame,
  index: number,
  log: Log
): Promise<string> {
  if (!MIXED.test(structure)) return structure;
  const json = call('json_extract', call('parse_json', at(index)), literal('$'));
  const [root] = (await survey(frame, [json], MAX_STRUCTURE_LENGTH, true)) ?? [];
  const path: string[] = [];
  // Token by token, since JavaScript would move a key such as "2021" to the front of its object.
  return structure.replace(/("(?:[^"\\]|\\.)*")(:)?|[[\]{}]/g, (token, text, colon) => {
    if (!text) void ('[{'.includes(token) ? path.push(ITEMS) : path.pop());
    else if (colon) path[path.length - 1] = JSON.parse(text) as string;
    if (token !== '"JSON"') return token;
    const { kinds } =
      path.reduce((shape: Shape | undefined, key) => shape?.parts.get(key), root) ?? {};
    if (!kinds?.size || kinds.has('list') || kinds.has('object')) return token;
    const name = [frame.columns[index].name, ...path.filter(key => key !== ITEMS)].join('.');
    return JSON.stringify(columnFor(name, kinds, log).sql);
  });
}
