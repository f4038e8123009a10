import { quote } from '../dialects/duckdb/quoting';
import { execute } from './database';
import type { DataFrame } from './dataframe';

/** Objects whose keys are data would make a field of each. */
const LONGEST_STRUCTURE = 20_000;

/** SQL for a column of JSON text as DuckDB's own lists and structures, if its values have one shape. */
export async function nestedSql(frame: DataFrame, index: number): Promise<string | undefined> {
  const [[structure, hasLongNumbers]] = (await frame.run(
    select =>
      `SELECT json_group_structure(TRY_CAST(c${index} AS JSON)), bool_or(regexp_matches(c${index}, '\\d{19}')) FROM (${select})`
  )) as [string | null, boolean][];
  if (!structure || !/^[[{]/.test(structure) || structure.length > LONGEST_STRUCTURE)
    return undefined;
  const whole = hasLongNumbers ? '"HUGEINT"' : '"BIGINT"';
  const signed = structure
    .replace(/"(UBIGINT|HUGEINT)"(?!:)/g, whole)
    .replace(/"NULL"(?!:)/g, '"VARCHAR"');
  const isSound = await execute(`SELECT from_json(NULL, ${quote(signed)})`).then(
    Boolean,
    () => false
  );
  return isSound ? `from_json(c${index}, ${quote(signed)})` : undefined;
}
