import { LiquerError } from '../../base/errors';
import { columnOf, itemTypeOf, uniqueNames } from '../../plan/column';
import {
  aggregate,
  call,
  cast,
  choose,
  isMissing,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { columnFor, inferTyped, kindsOf } from '../nested/kinds';
import { FIRST_ROWS, withPaths } from '../nested/paths';
import { jsonIn, nanAsMissing } from '../nested/values';
import { replacing } from './convert';
import { aggregatesOf } from './group';

const NO_TEXTS = literal(null, 'VARCHAR[]');

function exploded(frame: DataFrame, name: string, list: Expression, sql: string): DataFrame {
  const input = frame.project(
    replacing(frame.fields, { column: columnOf(name, sql), value: list })
  );
  const index = input.indexOf(name);
  return input.derive({ kind: 'explode', input: input.plan, index, width: input.plan.width });
}

/** A row for each item of a list, or entry of an object. An empty one, or any other value, keeps its one row. */
export async function explode(given: DataFrame, name: string, log: Log): Promise<DataFrame> {
  const frame = await withPaths(given, [name], log);
  const field = frame.field(name);
  const sql = itemTypeOf(field.column);
  if (sql) {
    const items = exploded(frame, field.column.name, cast(field.value, `${sql}[]`), sql);
    return items.project(replacing(items.fields, nanAsMissing(items.field(name))));
  }
  // One list settles it, and the first rows mostly have one.
  const early = frame.slice(0, FIRST_ROWS).filter(not(isMissing(jsonIn(field, '['))));
  if ((await early.count()) > 0) return itemsOf(frame, field, log);
  const [present, lists, objects] = (
    await aggregatesOf(
      frame,
      [field.value, jsonIn(field, '['), jsonIn(field, '{')].map(each => aggregate('count', [each]))
    )
  ).map(Number);
  if (present === 0) return frame;
  if (lists > 0) return itemsOf(frame, field, log);
  if (objects > 0) return entriesOf(frame, field, log);
  throw new LiquerError(
    `The column "${name}" holds no lists or objects, so there is nothing to explode. To cut text into a list, derive split(text, separator) first.`
  ).withFinding({ code: 'nothing-to-explode', column: name });
}

/** A plain value in a column that also has lists or objects, as JSON with no space around it. */
function scalarAsJson({ value }: Field): Expression {
  const parsed = call('json_extract', call('parse_json', value), literal('$'));
  return call('coalesce', parsed, call('to_json', value));
}

async function itemsOf(frame: DataFrame, field: Field, log: Log): Promise<DataFrame> {
  const { name } = field.column;
  const itemsBy = (extract: 'json_extract' | 'json_extract_string'): Expression =>
    call(
      'coalesce',
      call(extract, jsonIn(field, '['), literal('$[*]')),
      call('list_value', call(extract, scalarAsJson(field), literal('$')))
    );
  const column = columnFor(name, await kindsOf(frame, itemsBy('json_extract'), true), log);
  const texts = choose(isMissing(field.value), NO_TEXTS, itemsBy('json_extract_string'));
  const rows = exploded(frame, name, parsed('json', texts), 'VARCHAR');
  const value = cast(rows.field(name).value, column.sql);
  return rows.project(replacing(rows.fields, { column, value }));
}

async function entriesOf(frame: DataFrame, field: Field, log: Log): Promise<DataFrame> {
  const { name, type } = field.column;
  const object = jsonIn(field, '{');
  const own = call(
    'entries',
    call('json_keys', object),
    call('json_extract', object, literal('$.*'))
  );
  const lone = call('entries', literal(null, 'VARCHAR[]'), call('list_value', scalarAsJson(field)));
  const entries = type === 'other' ? own : choose(isMissing(object), lone, own);
  const rows = exploded(frame, name, parsed('json', entries), 'STRUCT(key VARCHAR, value JSON)');
  const part = (key: string): Expression =>
    call('struct_extract', rows.field(name).value, literal(key));
  const names = uniqueNames([
    ...rows.columns.map(each => each.name),
    `${name}.key`,
    `${name}.value`
  ]);
  return rows.project(
    rows.fields.toSpliced(
      rows.indexOf(name),
      1,
      { column: columnOf(names.at(-2)!, 'VARCHAR'), value: part('key') },
      await inferTyped(rows, names.at(-1)!, part('value'), log)
    )
  );
}
