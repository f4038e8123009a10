// Finds every path in columns of JSON, and the kinds of its values. The values are turned into
// rows, so one statement of a fixed size serves any number of paths.
import { columnOf } from '../../plan/column';
import { call, type Expression } from '../../plan/expression';
import type { DataFrame } from '../dataframe';
import { addKind, EXAMPLE_SQL, KIND_SQL, type Kinds } from './kinds';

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

/** The shape of each of these JSON values. Undefined if they have far more than `maxPaths` paths. */
export async function survey(
  frame: DataFrame,
  values: readonly Expression[],
  maxPaths: number,
  entersLists = false
): Promise<Shape[] | undefined> {
  const limit = ROWS_PER_PATH * (maxPaths + values.length);
  const rows = await frame
    .project([{ column: columnOf('all', 'JSON[]'), value: call('list_value', ...values) }])
    .run(select => `${surveySql(select, entersLists)} LIMIT ${limit}`);
  if (rows.length === limit) return undefined;
  const shapeAt = (pointer: string): Shape => ({ pointer, kinds: new Map(), parts: new Map() });
  const roots = values.map(() => shapeAt(''));
  const shapes = new Map(roots.map((root, index) => [`/${index}`, root]));
  for (const [parent, path, key, ...found] of rows as [string, string, string | null][]) {
    if (!shapes.has(path)) {
      shapes.set(path, shapeAt(path.replace(/^\/\d+/, '')));
      shapes.get(parent)!.parts.set(key ?? ITEMS, shapes.get(path)!);
    }
    addKind(shapes.get(path)!.kinds, found);
  }
  return roots;
}
