// A statistic's `distinct`, `order by` and `filter (where …)`, for ours and DuckDB's alike.
import {
  aggregate,
  allOf,
  binary,
  choose,
  integer,
  literal,
  type Aggregate,
  type Expression
} from '../../../plan/expression';
import { meaning } from '../../../plan/meaning';
import { mapAggregates, partsOf } from '../../../plan/walk';
import type { Field } from '../../dataframe';
import { STATISTICS } from '../functions/statistics';
import { conditionOperand, isNull } from '../operands';
import type { Operation } from '../operation';
import type { Stages } from '../stages';
import { CLAUSES } from '../tree';

/** A clause's name, and its operand if it has one. */
export type EvaluatedClause = readonly [name: string, field?: Field];

/** More than a table has rows, and small enough that its square fits 64 bits. */
const RANK_FACTOR = 3e9;

/** Each row's place when its group is sorted by these keys. Ties keep their order. */
function placeBy(stages: Stages, keys: readonly EvaluatedClause[]): Expression {
  return keys.reduceRight((place, [name, key]) => {
    const [order, descending] = [meaning(key!.value, key!.column), name === CLAUSES.descending];
    const rank = stages.window({ call: aggregate('rank'), order, descending });
    const both = binary(binary(rank, '*', integer(RANK_FACTOR)), '+', place);
    return stages.window({ call: aggregate('row_number'), order: both });
  }, stages.rowOrder());
}

const aggregatesIn = ({ value }: Field): Aggregate[] =>
  partsOf(value).filter(part => part.kind === 'aggregate');

/** Whether it is one of DuckDB's that pick or gather values, and so is given the rows' order. */
const isOrdered = ({ template }: Aggregate): boolean => !!template?.includes('ORDER BY');

/** The statistic of the rows that pass all of the tests. */
async function ofRows(
  apply: (...operands: Field[]) => Promise<Field>,
  operands: readonly Field[],
  tests: readonly Expression[]
): Promise<Field> {
  if (tests.length === 0) return apply(...operands);
  const where = tests.length === 1 ? tests[0] : allOf(tests);
  // A statistic skips a row whose first operand is missing, but `list` and its kin need telling.
  const found = await apply(
    ...operands.map((field, index) => {
      const { column, value } = field;
      if (index > 0 || isNull(field)) return field;
      return { column, value: choose(where, value, literal(null, column.sql)) };
    })
  );
  return operands.length === 0 || aggregatesIn(found).some(isOrdered)
    ? { ...found, value: mapAggregates(found.value, call => ({ ...call, where })) }
    : found;
}

export async function applyWithClauses(
  stages: Stages,
  operation: Operation,
  operands: readonly Field[],
  clauses: readonly EvaluatedClause[]
): Promise<Field> {
  const having = (...names: string[]) => clauses.filter(([name]) => names.includes(name));
  const tests = having(CLAUSES.where).map(([, test]) => conditionOperand(test!));
  const keys = having(CLAUSES.ascending, CLAUSES.descending);
  const order = keys.length > 0 ? placeBy(stages, keys) : undefined;
  const isDistinct = having(CLAUSES.distinct).length > 0;
  const counts = operation === STATISTICS.count || operation === STATISTICS.count_distinct;
  const statistic = isDistinct && counts ? STATISTICS.count_distinct : operation;
  const apply = (...fields: Field[]): Promise<Field> =>
    stages.inOrder(order, () => statistic.apply(stages, ...fields));
  const found = await ofRows(apply, operands, tests);
  if (!isDistinct || counts) return found;

  const calls = aggregatesIn(found);
  const isMacro = calls.length > 1 && calls.some(call => call.template);
  if (!isMacro && !calls.some(call => isOrdered(call) || call.name === 'string_agg'))
    return { ...found, value: mapAggregates(found.value, call => ({ ...call, isDistinct })) };
  // SQL's DISTINCT cannot keep the rows' order, so the first row of each value is picked here.
  const values = operands.flatMap(({ value, column }) =>
    value.kind === 'literal' ? [] : meaning(value, column)
  );
  const numbering = { call: aggregate('row_number'), order: order ?? ('rows' as const) };
  const place = stages.window(numbering, [...stages.partition, ...tests, ...values]);
  return ofRows(apply, operands, [...tests, binary(place, '=', integer(1))]);
}
