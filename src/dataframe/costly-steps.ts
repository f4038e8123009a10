// Says which steps ran out of memory. A plan is run long after its steps were typed, and as one
// statement, so each node is noted with its step when it is made. DuckDB does not tell which part of
// a statement failed, so all steps that hold rows are named.
import type { Plan } from '../plan/plan';
import { inputsOf, isLeaf } from '../plan/walk';
import { formatted } from '../query/parser';
import { currentScope } from '../runtime/scope';
import { DatabaseError } from './database-errors';

const MAX_STEPS_NAMED = 4;
const MAX_STEP_LENGTH = 80;

/** Undefined for a node that was made outside any query. */
const steps = new WeakMap<Plan, string | undefined>();

/** Note the running step as the maker of a plan's new nodes. */
export function noteStep(plan: Plan): void {
  if (steps.has(plan)) return;
  steps.set(plan, currentScope().step);
  inputsOf(plan).forEach(noteStep);
}

const holdsRows = (plan: Plan): boolean =>
  !isLeaf(plan) && !['project', 'filter', 'slice', 'concat'].includes(plan.kind);

/** A formula may make long texts or lists. */
const computes = (plan: Plan): boolean =>
  plan.kind === 'project' && plan.values.some(value => value.kind !== 'column');

function nodesOf(plans: readonly Plan[]): Plan[] {
  const nodes = new Set(plans);
  for (const node of nodes) for (const input of inputsOf(node)) nodes.add(input);
  return [...nodes];
}

function quoted(step: string): string {
  // Commands write sub-queries in the URL form.
  const line = /\s/.test(step) ? step.replace(/\s+/g, ' ') : formatted(step);
  return `"${line.length > MAX_STEP_LENGTH ? `${line.slice(0, MAX_STEP_LENGTH)}…` : line}"`;
}

function placeIn(plans: readonly Plan[], last?: string): string | undefined {
  const nodes = nodesOf(plans);
  /** The latest first. */
  const made = (test: (node: Plan) => boolean): string[] => [
    ...new Set(nodes.filter(test).flatMap(node => steps.get(node) ?? []))
  ];
  const holding = last ? [last, ...made(holdsRows)] : made(holdsRows);
  const all = holding.length > 0 ? holding : made(computes);
  if (all.length === 0) {
    const [latest] = made(() => true);
    return latest && `reading or writing the rows of ${quoted(latest)}`;
  }
  const named = all.slice(0, MAX_STEPS_NAMED).reverse().map(quoted).join(', ');
  const others = all.length - MAX_STEPS_NAMED;
  return `${all.length > 1 ? 'one of the steps' : 'the step'} ${named}${others > 0 ? `, or ${others} earlier` : ''}`;
}

/**
 * What running some plans threw. If that is a lack of memory or disk, its message then names the
 * steps. `last` is a step that reads the plans, and may hold rows too.
 */
export function withCostlySteps(error: unknown, plans: readonly Plan[], last?: string): unknown {
  if (!(error instanceof DatabaseError) || !error.isOutOfRoom) return error;
  const place = placeIn(plans, last);
  return place ? error.inSteps(place) : error;
}
