import { LiquerError } from '../../base/errors';
import { columnOf, uniqueNames } from '../../plan/column';
import {
  aggregate,
  allOf,
  at,
  binary,
  call,
  cast,
  choose,
  integer,
  isMissing,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { columnFor } from '../nested/kinds';
import { withPaths } from '../nested/paths';
import { MAX_DEPTH, survey, type Shape } from '../nested/survey';
import { isStruct, jsonIn, NO_JSON, fieldsOfStruct } from '../nested/values';
import { stepOn } from '../findings';
import { aggregatesOf } from './group';

const MAX_COLUMNS = 2000;
/**
 * A result up to this size is stored in a table. A larger one stays lazy, so each later step parses
 * its objects again.
 */
const MAX_MATERIALIZED_CELLS = 20e6;

/** A column of the result. It is open if it may hold objects that have not been looked into. */
interface Part extends Field {
  readonly isOpen: boolean;
}

/** A column `a.b` for each key of the objects in these columns, or in all. */
export async function flatten(
  given: DataFrame,
  names: readonly string[],
  log: Log
): Promise<DataFrame> {
  let frame = await withPaths(given, names, log);
  const maxColumns = Math.max(MAX_COLUMNS, frame.columns.length);
  let open = new Set(
    names.length > 0 ? names.map(name => frame.indexOf(name)) : frame.columns.keys()
  );
  let isParsed = false;
  // One round opens JSON to any depth. More are for structures, and for JSON inside strings.
  for (let round = 0; open.size > 0 && round < MAX_DEPTH; round++) {
    const { fields } = frame;
    const shapes = await shapesOf(frame, open, maxColumns);
    const helpers: Field[] = [];
    const add = (value: Expression): Expression =>
      at(fields.length + helpers.push({ column: columnOf(`\0${helpers.length}`, ''), value }) - 1);
    const opened = new Map<number, Part[]>();
    for (const index of open) {
      const [field, shape] = [fields[index], shapes.get(index)];
      if (shape?.parts.size) opened.set(index, partsOfJson(field, shape, add, log));
      else if (isStruct(field.column)) opened.set(index, await partsOfStructs(field));
      else if (round === 0 && names.length > 0) await requireEmpty(frame, field);
    }
    if (opened.size === 0) break;
    const parts = fields.flatMap(
      (field, index) => opened.get(index) ?? { ...field, isOpen: false }
    );
    if (parts.length > maxColumns) {
      const [[widest]] = [...opened].sort(([, a], [, b]) => b.length - a.length);
      throw tooWide(fields[widest].column.name);
    }
    const kept = fields.flatMap(({ column }, index) => (opened.has(index) ? [] : column.name));
    frame = frame.project([...fields, ...helpers]).project(withUniqueNames(parts, opened, kept));
    isParsed ||= helpers.length > 0;
    open = new Set(parts.flatMap(({ isOpen }, index) => (isOpen ? index : [])));
  }
  const fitsInMemory =
    isParsed && (await frame.count()) * frame.columns.length <= MAX_MATERIALIZED_CELLS;
  return fitsInMemory ? frame.materialize() : frame;
}

async function requireEmpty(frame: DataFrame, { column, value }: Field): Promise<void> {
  if ((await frame.filter(not(isMissing(value))).count()) === 0) return;
  const hint =
    column.type === 'json' ? `. If it holds lists, put explode ${column.name} first.` : '';
  throw new LiquerError(
    `The column "${column.name}" holds no objects, so there is nothing to flatten${hint}`
  ).withFinding({
    code: 'nothing-to-flatten',
    column: column.name,
    steps: hint ? [stepOn('explode', column.name)] : undefined
  });
}

function tooWide(name?: string): LiquerError {
  return new LiquerError(
    `Flattening ${name ? `"${name}"` : 'these columns'} would make over ${MAX_COLUMNS.toLocaleString('en')} columns. ` +
      `Pick fields with select ${name || 'COLUMN'}.FIELD, or make a row of each key with explode ${name || 'COLUMN'}.`
  ).withFinding({
    code: 'too-many-columns',
    column: name,
    steps: name ? [stepOn('explode', name)] : undefined
  });
}

/** Number the new columns whose names are taken. The `kept` columns keep theirs. */
function withUniqueNames(
  parts: Part[],
  opened: ReadonlyMap<number, Part[]>,
  kept: string[]
): Field[] {
  const added = [...opened.values()].flat();
  const names = uniqueNames([...kept, ...added.map(({ column }) => column.name)]);
  const renamed = new Map(added.map((part, index) => [part, names[kept.length + index]]));
  return parts.map(part => ({
    column: { ...part.column, name: renamed.get(part) ?? part.column.name },
    value: part.value
  }));
}

/** The shapes of those open columns that can hold JSON, by their places. */
async function shapesOf(
  frame: DataFrame,
  open: ReadonlySet<number>,
  maxColumns: number
): Promise<Map<number, Shape>> {
  const { fields } = frame;
  const possible = [...open].filter(
    index => !isStruct(fields[index].column) && jsonIn(fields[index], '{') !== NO_JSON
  );
  // A survey reads every cell as JSON, so plain texts are ruled out first, with one quick scan.
  const texts = possible.filter(index => fields[index].column.type === 'text');
  const hasBrace = (index: number): Expression =>
    aggregate('count', [], call('contains', cast(at(index), 'VARCHAR'), literal('{')));
  const braces = texts.length > 0 ? await aggregatesOf(frame, texts.map(hasBrace)) : [];
  const plain = new Set(texts.filter((_, place) => Number(braces[place]) === 0));
  const places = possible.filter(index => !plain.has(index));
  if (places.length === 0) return new Map();
  const values = places.map(index => {
    const other = choose(isMissing(fields[index].value), NO_JSON, literal('""', 'JSON'));
    return call('coalesce', jsonIn(fields[index], '{'), other);
  });
  const shapes = await survey(frame, values, maxColumns);
  if (!shapes) throw tooWide(places.length === 1 ? fields[places[0]].column.name : undefined);
  return new Map(places.map((index, place) => [index, shapes[place]]));
}

async function partsOfStructs(field: Field): Promise<Part[]> {
  const parts: Part[] = [];
  for (const part of (await fieldsOfStruct(field)).values())
    parts.push(
      ...(isStruct(part.column) ? await partsOfStructs(part) : [{ ...part, isOpen: true }])
    );
  return parts;
}

/**
 * A column for each leaf of a column of JSON objects. `add` makes a helper column, so that each
 * object is parsed once for all its leaves.
 */
function partsOfJson(
  field: Field,
  root: Shape,
  add: (value: Expression) => Expression,
  log: Log
): Part[] {
  const object = jsonIn(field, '{');
  const [leaves, mixed] = [[], []] as Shape[][];
  const found: { name: string; shape: Shape; tests: [place: number, isObject: boolean][] }[] = [];
  const visit = (name: string, shape: Shape, tests: (typeof found)[number]['tests']): void => {
    const isLeaf = shape.parts.size === 0;
    // Where a path holds both objects and other values, the others get a column named after the
    // path. `place` is then its position in `mixed`, from 1.
    const place = !isLeaf && shape.kinds.size > 1 ? mixed.push(shape) : 0;
    if (isLeaf || place) {
      const kinds = new Map([...shape.kinds].filter(([kind]) => isLeaf || kind !== 'object'));
      found.push({
        name,
        shape: { ...shape, kinds },
        tests: place ? [...tests, [place, false]] : tests
      });
      leaves.push(shape);
    }
    // In a pointer, digits would also pick an item of a list.
    for (const [key, part] of shape.parts)
      visit(`${name}.${key}`, part, place && /^\d+$/.test(key) ? [...tests, [place, true]] : tests);
  };
  for (const [key, part] of root.parts) visit(`${field.column.name}.${key}`, part, []);

  const pointers = (shapes: Shape[]): Expression =>
    call('list_value', ...shapes.map(({ pointer }) => literal(pointer)));
  const texts = add(call('json_extract_string', object, pointers(leaves)));
  const types = mixed.length > 0 ? add(call('json_type', object, pointers(mixed))) : NO_JSON;
  const parts = found.map(({ name, shape, tests }, index): Part => {
    const column = columnFor(name, shape.kinds, log);
    const text = call('list_extract', texts, integer(index + 1));
    const holds = tests.map(([place, isObject]) =>
      binary(call('list_extract', types, integer(place)), isObject ? '=' : '<>', literal('OBJECT'))
    );
    const value = holds.length > 0 ? choose(allOf(holds), text, literal(null)) : text;
    return { column, value: cast(value, column.sql), isOpen: shape.kinds.has('braced') };
  });
  if (root.kinds.size === 1) return parts;
  const rest = choose(isMissing(object), field.value, literal(null));
  return [{ column: columnOf(field.column.name, 'VARCHAR'), value: rest, isOpen: false }, ...parts];
}
