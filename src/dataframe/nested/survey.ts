// Finds every path in columns of JSON, and the kinds of its values. The values are turned into
// rows, so one statement of a fixed size serves any number of paths.
import { expressionSql } from '../../dialects/duckdb/expressions';
import { anyOf, at, call, literal, type Expression } from '../../plan/expression';
import type { DataFrame } from '../dataframe';
import { addKind, EXAMPLE_SQL, KIND_SQL, type Kinds } from './kinds';
import { FIRST_ROWS } from './paths';
import { surveyed } from './surveyed';

export const MAX_DEPTH = 32;
/**
 * The step from a list to its items. It cannot clash with a key, since a JSON Pointer escapes a
 * key's `~`.
 */
export const ITEMS = '/~*';

/** What lies at one path. */
export interface Shape {
  /** The JSON pointer from its column. */
  readonly pointer: string;
  readonly kinds: Kinds;
  /** By key, in the order that they first appear. */
  readonly parts: Map<string, Shape>;
}

const IS_OBJECT = "starts_with(v, '{')";
const STEP = "'/' || replace(replace(key, '~', '~0'), '/', '~1')";

/**
 * SQL with a row for each path and kind. `place` has the row's number above bit 24 and the key's
 * position below it, so that keys come out in the order that they first appear.
 */
function surveySql(select: string, entersLists: boolean): string {
  const keys = 'json_keys(v)';
  const values = "json_extract(v, '$.*')";
  const [steps, inner, isOpened] = entersLists
    ? [
        `CASE WHEN ${IS_OBJECT} THEN ${keys} END`,
        `CASE WHEN ${IS_OBJECT} THEN ${values} ELSE json_extract(v, '$[*]') END`,
        `(${IS_OBJECT} OR starts_with(v, '['))`
      ]
    : [keys, values, IS_OBJECT];
  const path = `parent || coalesce(${STEP}, '${ITEMS}')`;
  return `WITH RECURSIVE parts(parent, key, v, depth, place) AS (
      SELECT '', CAST(unnest(range(len(c0))) AS VARCHAR), CAST(unnest(c0) AS VARCHAR), 0, n << 24
      FROM (SELECT c0, row_number() OVER () AS n FROM (${select}))
      UNION ALL
      SELECT path, unnest(keys), CAST(unnest(items) AS VARCHAR), depth + 1, (place >> 24 << 24) + unnest(range(len(items)))
      FROM (SELECT ${path} AS path, ${steps} AS keys, ${inner} AS items, depth, place
        FROM parts WHERE ${isOpened} AND depth < ${MAX_DEPTH}))
    SELECT parent, ${path}, key, kind, count, example FROM (
      SELECT parent, key, depth, ${KIND_SQL} AS kind, count(*) AS count, ${EXAMPLE_SQL} AS example, min(place) AS first
      FROM parts GROUP BY ALL)
    ORDER BY depth, first`;
}

/** A path gives a row for each of its kinds, and there are fewer kinds than this. */
const ROWS_PER_PATH = 16;
const MAX_WALKED_ROWS = 5000;
/** Where more paths than this are absent for each that is present, walking costs less than picking. */
const MAX_PATHS_PER_VALUE = 10;

/** The shapes of some values, by a pointer that starts with the value's position. */
type Shapes = Map<string, Shape>;

const shapeAt = (path: string): Shape => ({
  pointer: path.replace(/^\/\d+/, ''),
  kinds: new Map(),
  parts: new Map()
});

/** The shape of each of these JSON values. Undefined if they have far more than `maxPaths` paths. */
export async function survey(
  frame: DataFrame,
  values: readonly Expression[],
  maxPaths: number,
  entersLists = false
): Promise<Shape[] | undefined> {
  const roots = values.map(() => shapeAt(''));
  const shapes: Shapes = new Map(roots.map((root, index) => [`/${index}`, root]));
  const limit = ROWS_PER_PATH * (maxPaths + values.length);
  /** Adds the paths that are new. False if there are too many. */
  const walk = async (part: DataFrame): Promise<boolean> => {
    const known = new Set([...shapes].flatMap(([path, { kinds }]) => (kinds.size ? path : [])));
    const rows = await surveyed(
      part,
      [call('list_value', ...values)],
      select => `${surveySql(select, entersLists)} LIMIT ${limit}`
    );
    if (rows.length === limit) return false;
    for (const [parent, path, key, ...found] of rows as [string, string, string | null][]) {
      if (!shapes.has(path)) {
        shapes.set(path, shapeAt(path));
        shapes.get(parent)!.parts.set(key ?? ITEMS, shapes.get(path)!);
      }
      if (!known.has(path)) addKind(shapes.get(path)!.kinds, found);
    }
    return true;
  };
  if (entersLists || (await frame.count()) <= MAX_WALKED_ROWS)
    return (await walk(frame)) ? roots : undefined;

  // Walking a value costs several times as much as picking known paths from it. So the first rows
  // give the paths, and only the rows that have others are walked too.
  if (!(await walk(frame.slice(0, FIRST_ROWS)))) return undefined;
  const guessed = roots.map(pathsOf);
  const inner = guessed.flatMap(paths => paths.slice(1));
  const present = inner.reduce((sum, { kinds }) => sum + countOf(kinds), 0);
  const isDense = present * MAX_PATHS_PER_VALUE > inner.length * FIRST_ROWS;
  // In a pointer, digits would also pick an item of a list.
  const hasDigits = inner.some(({ pointer }) => /\/(\d+|-)$/.test(pointer));
  shapes.forEach(({ kinds }) => kinds.clear());
  if (!isDense || hasDigits) return (await walk(frame)) ? roots : undefined;
  const picks = values.map((value, index) => pick(value, guessed[index]));
  const unusual = new Set<Expression>();
  const rows = await surveyed(frame, [call('list_value', ...picks)], picksSql);
  for (const [root, place, hasOthers, ...found] of rows) {
    addKind(guessed[Number(root)][Number(place)].kinds, found);
    if (hasOthers) unusual.add(picks[Number(root)]);
  }
  const tests = [...unusual].map(picked => call('has_other_keys', picked));
  return tests.length === 0 || (await walk(frame.filter(anyOf(tests)))) ? roots : undefined;
}

const pathsOf = (shape: Shape): Shape[] => [shape, ...[...shape.parts.values()].flatMap(pathsOf)];
const countOf = (kinds: Kinds): number => [...kinds.values()].reduce((sum, k) => sum + k.count, 0);

/** A list of what a value has at each path. The first path is the value itself. */
function pick(value: Expression, paths: readonly Shape[]): Expression {
  if (paths.length === 1) return call('list_value', value);
  const pointers = paths.map(({ pointer }) => literal(pointer));
  return call('json_extract', value, call('list_value', ...pointers));
}

/** SQL with a row for each path and kind in a list of picks, and whether such a row has other paths. */
function picksSql(select: string): string {
  return `SELECT root, place, bool_or(other), ${KIND_SQL} AS kind, count(*), ${EXAMPLE_SQL} FROM (
      SELECT root, unnest(range(len(c0))) AS place, CAST(unnest(c0) AS VARCHAR) AS v, other FROM (
        SELECT root, c0, ${expressionSql(call('has_other_keys', at(0)))} AS other FROM (
          SELECT unnest(range(len(c0))) AS root, unnest(c0) AS c0 FROM (${select}))))
    WHERE v IS NOT NULL GROUP BY root, place, kind`;
}
