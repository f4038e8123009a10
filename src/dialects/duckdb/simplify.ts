// Rewrites a plan to one with the same rows and less work. DuckDB binds every column again at each
// level of a statement, so on a wide table the number of levels decides how long a page takes.
import { at, cast, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { sizeOf } from '../../plan/size';
import { columnsIn, isLeaf, mapColumns, mapInputs } from '../../plan/walk';
import { expressionSql } from './expressions';

type Of<Kind> = Extract<Plan, { kind: Kind }>;

/** From this width on, a level costs more than computing a small formula twice. */
const WIDE = 100;
const MAX_INLINED_NODES = 64;
/** Some functions write an operand out twice, so few nodes can still be much SQL. */
const MAX_INLINED_LENGTH = 2000;

export function simplified(plan: Plan, done = new Map<Plan, Plan>()): Plan {
  if (isLeaf(plan)) return plan;
  if (!done.has(plan)) done.set(plan, rewritten(mapInputs(plan, input => simplified(input, done))));
  return done.get(plan)!;
}

/** The inputs are simplified already. */
function rewritten(plan: Plan): Plan {
  if (plan.kind === 'slice') return lowered(plan);
  if (plan.kind === 'project' && plan.input.kind === 'project')
    return merged(plan, plan.input) ?? plan;
  return plan;
}

/** Two projections as one, unless that would repeat costly work. */
function merged(outer: Of<'project'>, inner: Of<'project'>): Plan | undefined {
  const isPlain = (index: number): boolean => inner.values[index].kind === 'column';
  const isSmall = (value: Expression): boolean =>
    sizeOf(value) <= MAX_INLINED_NODES && expressionSql(value).length <= MAX_INLINED_LENGTH;
  // DuckDB gives a bare text constant whatever type its neighbours have, unlike a column of text.
  const operand = (index: number): Expression => {
    const value = inner.values[index];
    return value.kind === 'literal' ? cast(value, value.sql) : value;
  };
  const values: Expression[] = [];
  const copied = new Set<number>();
  for (const value of outer.values) {
    if (value.kind === 'column') {
      if (copied.has(value.index) && !isPlain(value.index)) return undefined;
      copied.add(value.index);
      values.push(inner.values[value.index]);
      continue;
    }
    const inlined = mapColumns(value, operand);
    if (!columnsIn(value).every(isPlain) && !(inner.width >= WIDE && isSmall(inlined)))
      return undefined;
    values.push(inlined);
  }
  return { ...outer, input: inner.input, values };
}

/** A slice, moved down as far as it can go, so that the steps above it see only its rows. */
function lowered(slice: Of<'slice'>): Plan {
  const { input, offset, count } = slice;
  const below = (plan: Plan, from: number, rows?: number): Plan =>
    lowered({ kind: 'slice', input: plan, offset: from, count: rows, width: plan.width });
  if (input.kind === 'project') return { ...input, input: below(input.input, offset, count) };
  if (input.kind !== 'unpivot' || count === undefined || offset + count === 0) return slice;
  // The first n rows of an unpivot come from the first n rows and the first n stacked columns.
  const end = Math.min(offset + count, Number.MAX_SAFE_INTEGER);
  const labels = input.labels.slice(0, end);
  const values = Array.from({ length: input.width - 2 + labels.length }, (_, index) => at(index));
  const narrow = rewritten({ kind: 'project', input: input.input, values, width: values.length });
  return { ...slice, input: { ...input, labels, input: below(narrow, 0, end) } };
}
