// The type of a nested value follows from all its rows, so each step that names one needs a scan
// before it can be planned. The answers are kept for as long as the plan that they are about.
import { listSql } from '../../dialects/duckdb/expressions';
import { columnOf } from '../../plan/column';
import type { Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { leavesOf } from '../../plan/walk';
import type { DataFrame } from '../dataframe';

const answers = new WeakMap<Plan, Map<string, unknown[][]>>();

/** The rows of a statement that is built around the SELECT of these values, as c0, c1…. */
export async function surveyed(
  frame: DataFrame,
  values: readonly Expression[],
  statement: (select: string) => string
): Promise<unknown[][]> {
  const { plan } = frame;
  const fields = values.map((value, index) => ({ column: columnOf(String(index), ''), value }));
  const run = (): Promise<unknown[][]> => frame.project(fields).run(statement);
  // A remote table may have other rows each time that it is read.
  if (leavesOf(plan).some(leaf => leaf.kind === 'source')) return run();
  const known = answers.get(plan) ?? answers.set(plan, new Map()).get(plan)!;
  const key = statement(listSql(values));
  if (!known.has(key)) known.set(key, await run());
  return known.get(key)!;
}
