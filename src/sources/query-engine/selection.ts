// The server's end: applies a request's conditions, order, limit and columns to a dataframe.
import { unescape } from 'node:querystring';
import { columnOf } from '../../plan/column';
import { isEnum } from '../../plan/enums';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  asText,
  binary,
  call,
  cast,
  isNested,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { compare } from '../../dataframe/verbs/compare';
import { sortByValues } from '../../dataframe/verbs/order';
import { DECIMAL_NUMBER } from '../../engine/commands/arguments';
import { LiquerError } from '../../base/errors';
import { OPERATORS, type OperatorName } from './protocol';
import { compareLabels, meaning } from '../../plan/meaning';

/** A column, or a place inside its JSON. `json` is the value there, as JSON. */
type Target = Field & { json?: Expression };

function targetOf(frame: DataFrame, name: string): Target {
  if (!name.includes('.') || frame.columns.some(column => column.name === name))
    return frame.field(name);
  const [head, ...steps] = name.split('.');
  const { column, value } = frame.field(head);
  // Text may hold JSON too: that is the type of objects in a CSV file, or in a column of mixed
  // values.
  if (column.type !== 'json' && column.type !== 'text' && !isNested(column))
    throw new LiquerError(`"${head}" holds no JSON, so it has no "${steps[0]}"`).withFinding({
      code: 'not-json-column',
      column: head
    });
  // A JSON pointer (RFC 6901) takes a number as a key or as a list's index, whichever it meets.
  const place = [
    call('parse_json', asText(value, column)),
    literal(steps.map(step => `/${step.replaceAll('~', '~0').replaceAll('/', '~1')}`).join(''))
  ];
  return {
    column: columnOf(name, 'VARCHAR'),
    value: call('json_extract_string', ...place),
    json: cast(call('json_extract', ...place), 'VARCHAR')
  };
}

function conditionOf(frame: DataFrame, given: string): { test: Expression; isInJson: boolean } {
  const [name, ...rest] = unescape(given).split(':');
  if (rest.length === 0)
    throw new LiquerError(`A condition is w=COLUMN:OPERATOR:VALUE, not "${given}"`);
  const operator =
    rest.length > 1 && Object.hasOwn(OPERATORS, rest[0])
      ? OPERATORS[rest.shift() as OperatorName]
      : '=';
  const target = targetOf(frame, name);
  const { column, value, json } = target;
  let text = rest.join(':');
  if (json && DECIMAL_NUMBER.test(text)) {
    // A double would round an integer of 16 digits or more.
    const sql = /^-?\d{16,28}$/.test(text) ? 'DECIMAL(38,10)' : 'DOUBLE';
    return { test: binary(cast(value, sql, true), operator, literal(text, sql)), isInJson: true };
  }
  if (isEnum(column.sql) && /^[<>]=?$/.test(operator))
    return { test: compareLabels(value, column, operator, text), isInJson: false };
  if (column.type === 'text' || column.type === 'json')
    return { test: binary(value, operator, literal(text)), isInJson: json !== undefined };
  if (text === '')
    throw new LiquerError(`The condition "${given}" has no value`).withFinding({
      code: 'condition-without-value',
      column: name
    });
  // As in a database, a day alone is its midnight.
  if (column.type === 'timestamp')
    text = text.replace(/^.{10}$/, '$& 00:00').replace(/(?<=:\d\d(\.\d+)?[-+]\d\d)$/, ':00');
  return {
    test: operator === '<>' ? not(compare(target, '=', text)) : compare(target, operator, text),
    isInJson: false
  };
}

/** What the parameters `w`, `o`, `l` and `c` ask of a table. */
export function select(table: DataFrame, parameters: URLSearchParams): DataFrame {
  const listed = (name: string): string[] =>
    parameters
      .getAll(name)
      .flatMap(list => list.split(','))
      .filter(Boolean);
  // Conditions inside JSON go last. A source cannot run them, nor any step that follows them.
  const conditions = parameters
    .getAll('w')
    .map(given => conditionOf(table, given))
    .sort((a, b) => Number(a.isInJson) - Number(b.isInJson));
  let frame = conditions.reduce((rows, { test }) => rows.filter(test), table);
  const keys = listed('o').flatMap(key => {
    const { column, value, json } = targetOf(table, key.replace(/^-/, ''));
    return [...(json ? [cast(value, 'DOUBLE', true)] : []), meaning(value, column)].map(value => ({
      value,
      descending: key.startsWith('-')
    }));
  });
  if (keys.length > 0) frame = sortByValues(frame, keys);
  const limit = parameters.get('l');
  if (limit !== null && !/^\d{1,15}$/.test(limit))
    throw new LiquerError(`l must be a whole number, not "${limit}"`);
  if (limit !== null) frame = frame.slice(0, Number(limit));
  const targets = listed('c').flatMap((name): Target | Target[] =>
    name === '*' ? table.fields : targetOf(table, name)
  );
  const keepsJson = parameters.get('f') === 'json';
  const fields = targets.map(({ column, value, json }) =>
    json && keepsJson
      ? { column: { ...column, type: 'json' as const }, value: json }
      : { column, value }
  );
  return fields.length > 0 ? frame.project(fields) : frame;
}
