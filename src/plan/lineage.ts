// Tells what became of an earlier plan's columns in a later one.
import type { Expression } from './expression';
import type { Plan } from './plan';
import { columnsIn, expressionsOf, inputsOf, partsOf } from './walk';

/** How a column comes from another: unchanged, by a cast alone, by a formula with a cast, or by another formula. */
export type Descent = 'same' | 'cast' | 'parsed' | 'computed';
const PRECEDENCE: readonly Descent[] = ['parsed', 'cast', 'computed', 'same'];

/** The earlier columns that a value comes from, by position. */
type Parents = ReadonlyMap<number, Descent>;

interface Lineage {
  /** The earlier columns that were filtered, sorted, grouped, aggregated or joined on. */
  readonly used: ReadonlySet<number>;
  /** For each column of the later plan. */
  readonly parents: readonly Parents[];
}

const NONE: Parents = new Map();

function merge(all: readonly Parents[], descent: Descent = 'same'): Parents {
  if (all.length === 1 && descent === 'same') return all[0];
  const merged = new Map<number, Descent>();
  for (const [index, how] of all.flatMap(parents => [...parents])) {
    const ways = [descent, how, merged.get(index)];
    merged.set(
      index,
      PRECEDENCE.find(way => ways.includes(way))!
    );
  }
  return merged;
}

function descentOf(value: Expression): Descent {
  if (value.kind === 'column') return 'same';
  if (value.kind === 'cast' && value.value.kind === 'column') return 'cast';
  const isCast = (part: Expression): boolean => part.kind === 'cast' && columnsIn(part).length > 0;
  return partsOf(value).some(isCast) ? 'parsed' : 'computed';
}

/** The values by which a step picks, orders or combines rows. */
function decidingValues(plan: Plan): readonly Expression[] {
  if (plan.kind === 'explode') return [{ kind: 'column', index: plan.index }];
  return plan.kind === 'project' ? [] : expressionsOf(plan);
}

/**
 * Undefined if `later` is not built on `earlier`. `standInFor` gives the plan that a stored table
 * was computed by, where that is known.
 */
export function lineageOf(
  earlier: Plan,
  later: Plan,
  standInFor: (plan: Plan) => Plan | undefined
): Lineage | undefined {
  const used = new Set<number>();
  const seen = new Map<Plan, readonly Parents[]>();
  const each = (plan: Plan, of: (index: number) => Parents | undefined): Parents[] =>
    Array.from({ length: plan.width }, (_, index) => of(index) ?? NONE);

  const trace = (plan: Plan): readonly Parents[] => {
    if (plan === earlier) return each(plan, index => new Map([[index, 'same']]));
    const standIn = standInFor(plan);
    if (standIn) return visit(standIn);
    const inputs = inputsOf(plan).map(visit);
    if (plan.kind === 'concat') return each(plan, index => merge(inputs.map(own => own[index])));
    const columns = inputs.flat();
    const parentsOf = (value: Expression): Parents[] => columnsIn(value).map(at => columns[at]);
    for (const parents of decidingValues(plan).flatMap(parentsOf))
      for (const index of parents.keys()) used.add(index);
    if (plan.kind === 'project')
      return plan.values.map(value => merge(parentsOf(value), descentOf(value)));
    if (plan.kind === 'unpivot') {
      const kept = plan.width - 2;
      return [...columns.slice(0, kept), NONE, merge(columns.slice(kept))];
    }
    return each(plan, index => (plan.kind === 'group' ? NONE : columns[index]));
  };
  const visit = (plan: Plan): readonly Parents[] =>
    seen.get(plan) ?? seen.set(plan, trace(plan)).get(plan)!;

  const parents = visit(later);
  return seen.has(earlier) ? { used, parents } : undefined;
}
