// A statistic's `distinct`, `order by` and `filter (where …)`, for ours and DuckDB's alike.
import {
  aggregate,
  allOf,
  binary,
  choose,
  integer,
  literal,
  type Expression
} from '../../../plan/expression';
import { meaning } from '../../../plan/meaning';
import { mapAggregates, partsOf } from '../../../plan/walk';
import type { Field } from '../../dataframe';
import { STATISTICS } from '../functions/statistics';
import { conditionOperand, isNull, result } from '../operands';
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
  const counts = isDistinct && operation === STATISTICS.count && operands.length === 1;
  if (isDistinct && !counts) {
    // Only the first row of each value counts.
    const values = operands.flatMap(({ value, column }) =>
      value.kind === 'literal' ? [] : meaning(value, column)
    );
    const call = { call: aggregate('row_number'), order: order ?? ('rows' as const) };
    const place = stages.window(call, [...stages.partition, ...tests, ...values]);
    tests.push(binary(place, '=', integer(1)));
  }
  const apply = (...fields: Field[]): Promise<Field> =>
    stages.inOrder(order, () =>
      (counts ? STATISTICS.count_distinct : operation).apply(stages, ...fields)
    );
  if (tests.length === 0) return apply(...operands);

  // A statistic skips a row whose first operand is missing.
  const where = tests.length === 1 ? tests[0] : allOf(tests);
  const [first = result('BIGINT', integer(1)), ...others] = operands;
  const { column, value } = first;
  const kept = isNull(first)
    ? first
    : { column, value: choose(where, value, literal(null, column.sql)) };
  const isOfRows = operands.length === 0 && operation !== STATISTICS.count;
  const found = await (isOfRows ? apply() : apply(kept, ...others));
  // But those of DuckDB's that gather values, such as `list`, keep missing ones.
  const gathers = (part: Expression): boolean =>
    part.kind === 'aggregate' && !!part.template?.includes('ORDER BY');
  return isOfRows || partsOf(found.value).some(gathers)
    ? { ...found, value: mapAggregates(found.value, call => ({ ...call, where })) }
    : found;
}
