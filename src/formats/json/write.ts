// Writes JSON and JSON lines. DuckDB builds the text of each value and record.
import { isNumeric, type ColumnType } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  asText,
  call,
  cast,
  choose,
  isNested,
  literal,
  type Expression
} from '../../plan/expression';
import { writeLines } from '../text/lines';
import { hasManySpellings } from '../../plan/meaning';

export const JSON_LAYOUTS = ['table', 'records', 'columns'] as const;
export type JsonLayout = (typeof JSON_LAYOUTS)[number];

const SCHEMA_TYPES: Readonly<Record<ColumnType, string>> = {
  integer: 'integer',
  float: 'number',
  decimal: 'number',
  text: 'string',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'datetime',
  time: 'time',
  instant: 'string',
  duration: 'any',
  json: 'any',
  other: 'any'
};

function jsonOf({ column, value }: Field): Expression {
  const text = asText(value, column);
  const quoted = (inner: Expression): Expression => cast(call('to_json', inner), 'VARCHAR');
  let json =
    isNumeric(column) || column.type === 'boolean' || isNested(column) ? text : quoted(text);
  // A database's documents may have line breaks, which can stand only between their tokens.
  if (column.type === 'json')
    json = call('regexp_replace', text, literal('[\r\n]'), literal(' '), literal('g'));
  // JSON has no infinity; Table Schema spells it "INF".
  if (column.type === 'float')
    json = choose(call('isinf', value), quoted(call('upper', text)), text);
  return call('coalesce', json, literal('null'));
}

function recordOf(frame: DataFrame): Expression {
  const parts = frame.fields.flatMap((field, index) => [
    literal(`${index === 0 ? '{' : ','}${JSON.stringify(field.column.name)}:`),
    jsonOf(field)
  ]);
  return call('concat', ...parts, literal('}'));
}

async function* list(frame: DataFrame, item: Expression, before: string): AsyncGenerator<string> {
  let prefix = `${before}[`;
  let isEmpty = true;
  for await (const batch of frame.project([{ column: frame.columns[0], value: item }]).batches()) {
    yield prefix + batch.join(',');
    [prefix, isEmpty] = [',', false];
  }
  yield isEmpty ? `${prefix}]` : ']';
}

/**
 * A list with a record on each line. DuckDB ends each with ",\n", so the last two bytes are held
 * back.
 */
async function* records(frame: DataFrame, before: string): AsyncGenerator<string | Uint8Array> {
  let prefix = `${before}[`;
  let heldBack: Uint8Array = Buffer.alloc(0);
  for await (const piece of writeLines(frame, [recordOf(frame), literal(null)], ',')) {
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
  if (layout === 'columns') {
    for (const [index, field] of frame.fields.entries()) {
      yield* list(
        frame,
        jsonOf(field),
        `${index === 0 ? '{' : ',\n'}${JSON.stringify(field.column.name)}:`
      );
    }
    yield '}\n';
    return;
  }
  const fields = frame.columns.map(column => ({
    name: column.name,
    type: SCHEMA_TYPES[hasManySpellings(column) ? 'text' : column.type]
  }));
  const isTable = layout === 'table';
  yield* records(frame, isTable ? `{"schema":${JSON.stringify({ fields })},"data":` : '');
  yield isTable ? '}\n' : '\n';
}

export function writeJsonLines(frame: DataFrame): AsyncGenerator<string | Uint8Array> {
  return writeLines(frame, [recordOf(frame)], ',');
}
