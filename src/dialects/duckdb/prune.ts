// Leaves out of a plan the columns that its result does not need. DuckDB does so too, but only after
// it has bound every column at every level, which on a wide table takes longer than the work.
import { at } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { columnsIn, expressionsOf, mapColumns, mapExpressions } from '../../plan/walk';

/** A plan that gives some of another's columns. `kept` has their old positions, in ascending order. */
interface Pruned {
  readonly plan: Plan;
  readonly kept: readonly number[];
}

const range = (length: number, from = 0): number[] => Array.from({ length }, (_, at) => from + at);

export function pruned(plan: Plan): Plan {
  return prune(plan, range(plan.width)).plan;
}

/** The result has the wanted columns, and may have others that a step needed on the way. */
function prune(plan: Plan, positions: readonly number[]): Pruned {
  // A SELECT needs a column, even if only its rows are counted.
  const wanted = positions.length > 0 ? [...new Set(positions)].sort((a, b) => a - b) : [0];
  const below = (width: number): number[] => wanted.filter(index => index < width);
  const from = (width: number): number[] => wanted.filter(index => index >= width);
  const result = (step: Plan, kept: readonly number[]): Pruned => ({
    plan: { ...step, width: kept.length },
    kept
  });
  switch (plan.kind) {
    case 'table':
    case 'parquet':
    case 'source':
      return { plan: exactly({ plan, kept: range(plan.width) }, wanted), kept: wanted };
    case 'project': {
      const values = wanted.map(index => plan.values[index]);
      return result(withPrunedInput({ ...plan, values }, []).plan, wanted);
    }
    case 'group': {
      const keys = plan.keys.length;
      const aggregates = from(keys).map(index => plan.aggregates[index - keys]);
      return result(withPrunedInput({ ...plan, aggregates }, []).plan, [
        ...range(keys),
        ...from(keys)
      ]);
    }
    case 'window': {
      const { width } = plan.input;
      const calls = from(width).map(index => plan.calls[index - width]);
      if (calls.length === 0) return prune(plan.input, wanted);
      const step = withPrunedInput({ ...plan, calls }, below(width));
      return result(step.plan, [...step.kept, ...from(width)]);
    }
    case 'filter':
    case 'sort':
    case 'slice':
    case 'distinct':
    case 'sample': {
      const step = withPrunedInput(plan, wanted);
      return result(step.plan, step.kept);
    }
    case 'explode': {
      const { plan: input, kept } = prune(plan.input, [...wanted, plan.index]);
      return result({ ...plan, input, index: kept.indexOf(plan.index) }, kept);
    }
    case 'unpivot': {
      const first = plan.width - 2;
      const step = withPrunedInput(plan, [...below(first), ...range(plan.labels.length, first)]);
      return result(step.plan, [...step.kept.filter(index => index < first), first, first + 1]);
    }
    case 'join': {
      const { width } = plan.inputs[0];
      const read = [...wanted, ...columnsIn(plan.on)];
      const [left, right] = plan.inputs.map((input, side) => {
        const own = read.map(index => index - side * width);
        return prune(
          input,
          own.filter(index => index >= 0 && index < input.width)
        );
      });
      const both = [...left.kept, ...right.kept.map(index => index + width)];
      const step = renumbered({ ...plan, inputs: [left.plan, right.plan] }, both);
      return result(step, plan.width === width ? left.kept : both);
    }
    case 'concat': {
      const inputs = plan.inputs.map(input => exactly(prune(input, wanted), wanted));
      return result({ ...plan, inputs }, wanted);
    }
  }
}

/** A step over an input that has the wanted columns and those that the step reads. `kept` is the input's. */
function withPrunedInput(step: Extract<Plan, { input: Plan }>, wanted: readonly number[]): Pruned {
  const { plan, kept } = prune(step.input, [...wanted, ...expressionsOf(step).flatMap(columnsIn)]);
  return { plan: renumbered({ ...step, input: plan }, kept), kept };
}

function renumbered(step: Plan, kept: readonly number[]): Plan {
  if (kept.at(-1) === kept.length - 1) return step;
  const columns = new Map(kept.map((old, index) => [old, at(index)]));
  return mapExpressions(step, value => mapColumns(value, old => columns.get(old)!));
}

function exactly({ plan, kept }: Pruned, wanted: readonly number[]): Plan {
  if (kept.length === wanted.length) return plan;
  return renumbered(
    { kind: 'project', input: plan, values: wanted.map(at), width: wanted.length },
    kept
  );
}
