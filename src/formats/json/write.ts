// Writes JSON and JSON lines. DuckDB builds the text of each value and record.
import { columnOf, isNumeric } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { localize } from '../../dataframe/localize';
import { stackColumns } from '../../dataframe/verbs/reshape';
import {
  anyOf,
  asText,
  call,
  cast,
  choose,
  isNested,
  literal,
  type Expression
} from '../../plan/expression';
import { writeLines } from '../text/lines';
import { describeColumns, type DescribedColumn } from './table-schema';

export const JSON_LAYOUTS = ['table', 'records', 'columns'] as const;
export type JsonLayout = (typeof JSON_LAYOUTS)[number];

/** Replaces the NaN and Infinity that DuckDB writes in lists and objects, which are not JSON. */
function withoutNonFinite(json: Expression): Expression {
  // Strings are matched too, so that they are passed over. JSON text never holds a bare \x01.
  const tokens = literal(String.raw`("(?:[^"\\]|\\.)*")|(NaN|Infinity)`);
  const marked = call('regexp_replace', json, tokens, literal('\\1\x01\\2'), literal('g'));
  // Readers take a number that is too large for infinity.
  const replaced = [
    ['\x01Infinity', '1e999'],
    ['-\x01NaN', 'null'],
    ['\x01NaN', 'null'],
    ['\x01', '']
  ].reduce((text, [from, to]) => call('replace', text, literal(from), literal(to)), marked);
  const mayHave = anyOf(['NaN', 'Infinity'].map(word => call('contains', json, literal(word))));
  return choose(mayHave, replaced, json);
}

function jsonOf({ column, value }: Field, described?: DescribedColumn): Expression {
  const text = asText(value, column);
  const quoted = (inner: Expression): Expression => cast(call('to_json', inner), 'VARCHAR');
  let json =
    isNumeric(column) || column.type === 'boolean' || isNested(column) ? text : quoted(text);
  // A database's documents may have line breaks, which can stand only between their tokens.
  if (column.type === 'json')
    json = call('regexp_replace', text, literal('[\r\n]'), literal(' '), literal('g'));
  if (column.type === 'json' || isNested(column)) json = withoutNonFinite(json);
  // DuckDB writes .5 for a decimal that has no room for a digit before its point.
  if (/^DECIMAL\((\d+),\1\)$/.test(column.sql))
    json = call('regexp_replace', text, literal(String.raw`^(-?)\.`), literal(String.raw`\10.`));
  // JSON has no infinity; Table Schema spells it "INF".
  if (column.type === 'float')
    json = choose(call('isinf', value), quoted(call('upper', text)), text);
  if (described?.isQuoted) json = quoted(text);
  return call('coalesce', json, literal('null'));
}

function recordOf(frame: DataFrame, described: readonly DescribedColumn[] = []): Expression {
  const parts = frame.fields.flatMap((field, index) => [
    literal(`${index === 0 ? '{' : ','}${JSON.stringify(field.column.name)}:`),
    jsonOf(field, described[index])
  ]);
  return call('concat', ...parts, literal('}'));
}

/** An object with a list for each column. One statement gives all cells, column after column. */
async function* columns(frame: DataFrame): AsyncGenerator<string> {
  const heads = frame.columns.map(
    ({ name }, index) => `${index === 0 ? '{' : '],\n'}${JSON.stringify(name)}:[`
  );
  const cells = stackColumns(
    // A cluster would stack the cells in any order.
    frame.derive(await localize(frame.plan)),
    [],
    frame.fields.map((field, index) => [String(index), jsonOf(field)]),
    [columnOf('index', 'VARCHAR'), columnOf('json', 'VARCHAR')]
  );
  let current: unknown;
  for await (const batch of cells.batches()) {
    let text = '';
    for (const [index, json] of batch) {
      text += (index === current ? ',' : heads[Number(index)]) + String(json);
      current = index;
    }
    yield text;
  }
  yield `${current === undefined ? heads.join('') : ''}]}\n`;
}

/**
 * A list with a record on each line. DuckDB ends each with ",\n", so the last two bytes are held
 * back.
 */
async function* records(
  frame: DataFrame,
  record: Expression,
  before: string
): AsyncGenerator<string | Uint8Array> {
  let prefix = `${before}[`;
  let heldBack: Uint8Array = Buffer.alloc(0);
  for await (const piece of writeLines(frame, [record, literal(null)], ',')) {
    const bytes = Buffer.concat([Buffer.from(prefix), heldBack, piece]);
    [prefix, heldBack] = ['', bytes.subarray(-',\n'.length)];
    yield bytes.subarray(0, -heldBack.length);
  }
  yield `${prefix}]`;
}

export async function* writeJson(
  frame: DataFrame,
  layout: JsonLayout
): AsyncGenerator<string | Uint8Array> {
  if (layout === 'columns') return yield* columns(frame);
  const isTable = layout === 'table';
  const described = isTable ? await describeColumns(frame) : [];
  const schema = JSON.stringify({ fields: described.map(({ field }) => field) });
  yield* records(frame, recordOf(frame, described), isTable ? `{"schema":${schema},"data":` : '');
  yield isTable ? '}\n' : '\n';
}

export function writeJsonLines(frame: DataFrame): AsyncGenerator<string | Uint8Array> {
  return writeLines(frame, [recordOf(frame)], ',');
}
