// A database may inline a computed column's expression wherever the column is read. In a chain of
// formulas that each read the previous one twice, the result doubles at every step. These functions
// measure that size, so that callers can stop the inlining in time.
import type { Expression } from './expression';
import type { ScalarName } from './functions';
import type { Plan } from './plan';
import { inputsOf, operandsOf } from './walk';

/** How often these functions write their operands out. DuckDB expands `without_nan`'s nullif to a CASE. */
const REPEATS: Partial<Record<ScalarName, number>> = { without_nan: 2, round_as_shown: 20 };

/** The number of nodes in an expression once its columns are inlined. `columns` has the size of each. */
export function sizeOf(node: Expression, columns: readonly number[] = []): number {
  if (node.kind === 'column') return columns[node.index] ?? 1;
  const operands = operandsOf(node).reduce((sum, operand) => sum + sizeOf(operand, columns), 0);
  return 1 + operands * ((node.kind === 'call' && REPEATS[node.name]) || 1);
}

const cachedSizes = new WeakMap<Plan, readonly number[]>();

/** The inlined size of each of a plan's columns. A column that has no entry has the size 1. */
export function columnSizes(plan: Plan): readonly number[] {
  if (!cachedSizes.has(plan)) cachedSizes.set(plan, count(plan, inputsOf(plan).map(columnSizes)));
  return cachedSizes.get(plan)!;
}

function count(plan: Plan, inputs: (readonly number[])[]): readonly number[] {
  const each = (size: (index: number) => number | undefined): number[] =>
    Array.from({ length: plan.width }, (_, index) => size(index) ?? 1);
  switch (plan.kind) {
    case 'project':
      return plan.values.map(value => sizeOf(value, inputs[0]));
    case 'group':
      return plan.keys.map(key => sizeOf(key, inputs[0]));
    case 'join': {
      const { width } = plan.inputs[0];
      return each(index => (index < width ? inputs[0][index] : inputs[1][index - width]));
    }
    case 'concat':
      return each(index => inputs.reduce((most, sizes) => Math.max(most, sizes[index] ?? 1), 1));
    default:
      return inputs[0] ?? [];
  }
}

/** The largest expression, in nodes, that a database may be left to inline. */
export const MAX_INLINED = 5000;
