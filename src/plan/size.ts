// A database may write a column's formula out wherever the column is read. In a chain of formulas
// that each read the last one twice, that doubles at every link, so we count before it does.
import type { Expression } from './expression';
import type { Plan } from './plan';
import { inputsOf, operandsOf } from './walk';

/** The nodes of an expression, once written out. `columns` has the size of each column that it reads. */
export function sizeOf(node: Expression, columns: readonly number[] = []): number {
  if (node.kind === 'column') return columns[node.index] ?? 1;
  const operands = operandsOf(node).reduce((sum, operand) => sum + sizeOf(operand, columns), 0);
  // DuckDB expands nullif to a CASE that holds its operand twice.
  return 1 + (node.kind === 'call' && node.name === 'without_nan' ? 2 * operands : operands);
}

const cachedSizes = new WeakMap<Plan, readonly number[]>();

/** The size of each of a plan's columns, written out down to its leaves. A size of 1 may be left out. */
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

/** Past this, a database must not be left to write a formula out. */
export const MAX_INLINED = 5000;
