import { isNumeric, type ColumnType } from '../column';
import type { DataFrame, Field } from '../dataframe';
import { asText, call, cast, choose, isNested, literal, type Expression } from '../expression';
import { writeLines } from './lines';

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
  other: 'any'
};

function jsonOf({ column, value }: Field): Expression {
  const text = asText(value, column);
  const quoted = (inner: Expression): Expression => cast(call('to_json', inner), 'VARCHAR');
  let json =
    isNumeric(column) || column.type === 'boolean' || isNested(column) ? text : quoted(text);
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

async function* list(
  frame: DataFrame,
  item: Expression,
  before: string,
  gap: string
): AsyncGenerator<string> {
  let lead = `${before}[`;
  let isEmpty = true;
  for await (const batch of frame.project([{ column: frame.columns[0], value: item }]).batches()) {
    yield lead + batch.join(gap);
    [lead, isEmpty] = [gap, false];
  }
  yield isEmpty ? `${lead}]` : ']';
}

export async function* writeJson(frame: DataFrame, layout: JsonLayout): AsyncGenerator<string> {
  if (layout === 'columns') {
    for (const [index, field] of frame.fields.entries()) {
      yield* list(
        frame,
        jsonOf(field),
        `${index === 0 ? '{' : ',\n'}${JSON.stringify(field.column.name)}:`,
        ','
      );
    }
    yield '}\n';
    return;
  }
  const fields = frame.columns.map(({ name, type }) => ({ name, type: SCHEMA_TYPES[type] }));
  const isTable = layout === 'table';
  yield* list(
    frame,
    recordOf(frame),
    isTable ? `{"schema":${JSON.stringify({ fields })},"data":` : '',
    ',\n'
  );
  yield isTable ? '}\n' : '\n';
}

export function writeJsonLines(frame: DataFrame): AsyncGenerator<string | Uint8Array> {
  return writeLines(frame, [recordOf(frame)], ',', '');
}
