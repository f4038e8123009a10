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

function suspectsIn(plans: readonly Plan[], last?: string): string[] {
  const nodes = nodesOf(plans);
  const made = (test: (node: Plan) => boolean): string[] => [
    ...new Set(nodes.filter(test).flatMap(node => steps.get(node) ?? []))
  ];
  const holding = last ? [last, ...made(holdsRows)] : made(holdsRows);
  const lists = [holding, made(computes), made(() => true)];
  return (lists.find(list => list.length > 0) ?? []).reverse();
}

/**
 * What running some plans threw. If that is a lack of memory or disk, its message then names the
 * steps. `last` is a step that reads the plans, and may hold rows too.
 */
export function withCostlySteps(error: unknown, plans: readonly Plan[], last?: string): unknown {
  if (!(error instanceof DatabaseError) || !error.isOutOfRoom) return error;
  const all = suspectsIn(plans, last);
  const named = all.slice(-MAX_STEPS_NAMED).map(step => {
    // Commands write sub-queries in the URL form.
    const line = /\s/.test(step) ? step.replace(/\s+/g, ' ') : formatted(step);
    return `"${line.length > MAX_STEP_LENGTH ? `${line.slice(0, MAX_STEP_LENGTH)}…` : line}"`;
  });
  if (all.length > named.length) named.push(`${all.length - named.length} earlier`);
  if (all.length === 0) return error;
  return error.inSteps(`${all.length > 1 ? 'one of the steps' : 'the step'} ${named.join(', ')}`);
}
