// Tells the engine what a step did with each column of a table, so that warnings about a column can
// end. The result's plan shows that. Where the result was computed at once, as by SQL or for a
// chart, the code that did so notes a plan that stands in for it.
import type { ColumnFate } from '../engine/state/state-type';
import { isNumeric, type Column } from '../plan/column';
import { anyOf, at } from '../plan/expression';
import { lineageOf, type Descent } from '../plan/lineage';
import type { Plan } from '../plan/plan';
import { currentScope } from '../runtime/scope';

interface Table {
  readonly plan: Plan;
  readonly columns: readonly Column[];
}

interface StepNotes {
  readonly standIns: WeakMap<Plan, Plan>;
  /** What stands in for a result that is no table. */
  result?: Plan;
  /** The step's code has seen rows, and may have done anything with them. */
  hasReadRows?: boolean;
}

/** By the step's context. A result does not hold them, since they would keep its inputs in memory. */
const notesByStep = new WeakMap<object, StepNotes>();

function notes(): StepNotes {
  const { context = {} } = currentScope();
  if (!notesByStep.has(context)) notesByStep.set(context, { standIns: new WeakMap() });
  return notesByStep.get(context)!;
}

/** A plan that uses the columns that pass `isUsed`. It is only traced, and never run. */
export function using({ plan, columns }: Table, isUsed: (name: string) => boolean): Plan {
  const test = anyOf(columns.flatMap(({ name }, index) => (isUsed(name) ? at(index) : [])));
  return { kind: 'filter', input: plan, test, width: plan.width };
}

export function noteStandIn(stored: Plan, standIn: Plan): void {
  if (stored !== standIn) notes().standIns.set(stored, standIn);
}

/** The running step's result is no table, and depends on only these columns of this one. */
export function noteResultUses(table: Table, names: readonly string[]): void {
  const input = using(table, name =>
    names.some(given => [given, given.normalize()].includes(name))
  );
  notes().result = { kind: 'project', input, values: [], width: 0 };
}

export function noteRowsRead(): void {
  notes().hasReadRows = true;
}

function isConversion(how: Descent, from: Column, to: Column): boolean {
  if (isNumeric(from) && isNumeric(to)) return false;
  const isRetyped =
    from.type !== to.type || from.sql !== to.sql || Boolean(from.spelt && !to.spelt);
  return how === 'cast' || (how === 'parsed' && isRetyped && to.type !== 'boolean');
}

/** `result` is undefined if it is no table. A column whose fate cannot be told counts as used. */
export function fatesOf(
  input: Table,
  result: Table | undefined,
  context: object
): Map<string, ColumnFate> {
  const step = notesByStep.get(context);
  const later = result?.plan ?? step?.result;
  const lineage =
    later && !step?.hasReadRows
      ? lineageOf(input.plan, later, plan => step?.standIns.get(plan))
      : undefined;
  const children = input.columns.map((): { column: Column; how: Descent }[] => []);
  lineage?.parents.forEach((parents, at) =>
    parents.forEach((how, index) => children[index].push({ column: result!.columns[at], how }))
  );
  const fateOf = (from: Column, index: number): ColumnFate => {
    if (!lineage || lineage.used.has(index)) return 'used';
    const own = children[index];
    if (own.every(({ how }) => how === 'same')) return own.map(({ column }) => column.name);
    const [{ column, how }] = own;
    if (own.length > 1 || column.name !== from.name) return 'used';
    return isConversion(how, from, column) ? 'converted' : 'changed';
  };
  return new Map(input.columns.map((column, index) => [column.name, fateOf(column, index)]));
}
