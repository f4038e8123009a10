// How large a plan is, and how large it may be.
//
// A database may inline a computed column's expression wherever the column is read. In a chain of
// formulas that each read the previous one twice, the result doubles at every step. These functions
// measure that size, so that callers can stop the inlining in time.
import { LiquerError } from '../base/errors';
import type { Expression } from './expression';
import type { ScalarName } from './functions';
import type { Plan } from './plan';
import { inputsOf, operandsOf } from './walk';

/**
 * How often these functions write their operands out. DuckDB expands `without_nan`'s nullif to a
 * CASE, and a `builtin` may be a macro like it.
 */
const REPEATS: Partial<Record<ScalarName, number>> = {
  without_nan: 2,
  round_as_shown: 20,
  round_to_few: 7,
  builtin: 3
};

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

/** A plan as it is written out, where a part that is used twice counts twice. */
interface Extent {
  readonly depth: number;
  readonly nodes: number;
  /** The columns of all nodes together. */
  readonly columns: number;
}

/** Plans are walked by recursion, so a much deeper one would overflow the stack. */
const MAX_DEPTH = 2000;
const MAX_NODES = 20_000;
const MAX_COLUMNS = 3_000_000;

const extents = new WeakMap<Plan, Extent>();

function extentOf(plan: Plan): Extent {
  if (!extents.has(plan)) {
    const extent = { depth: 1, nodes: 1, columns: plan.width };
    for (const { depth, nodes, columns } of inputsOf(plan).map(extentOf)) {
      extent.depth = Math.max(extent.depth, depth + 1);
      extent.nodes += nodes;
      extent.columns += columns;
    }
    extents.set(plan, extent);
  }
  return extents.get(plan)!;
}

/** Refuse a plan whose SQL would be too large to write. Only its new nodes are visited. */
export function checkSize(plan: Plan): void {
  const { depth, nodes, columns } = extentOf(plan);
  const over = (limit: number): string => `over ${limit.toLocaleString('en')}`;
  const excess =
    (depth > MAX_DEPTH && `${over(MAX_DEPTH)} operations in a row`) ||
    (nodes > MAX_NODES &&
      `${over(MAX_NODES)} operations, as a table counts each time it is used`) ||
    (columns > MAX_COLUMNS && `${over(MAX_COLUMNS)} columns in all its operations together`);
  if (excess)
    throw new LiquerError(
      `This table would take ${excess}. Store its rows at an earlier point, with the step: sql from input`
    ).withFinding({ code: 'plan-too-large' });
}
