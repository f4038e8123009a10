import { LiquerError } from '../../../base/errors';
import {
  aggregate,
  allOf,
  binary,
  call,
  choose,
  FALSE,
  float,
  integer,
  isMissing,
  literal,
  not,
  TRUE
} from '../../../plan/expression';
import type { Field } from '../../dataframe';
import { statistic as ofColumn, type Statistic } from '../../verbs/group';
import {
  booleanAsInteger,
  isNull,
  floatOperand,
  floatResult,
  result,
  booleanResult,
  textOperand,
  conditionOperand,
  requireConstant
} from '../operands';
import { statistic, type Operation, type Operations } from '../operation';
import type { Stages } from '../stages';
import { meaning } from '../../../plan/meaning';

export const basicOf = (kind: Statistic, x: Field): Field =>
  ofColumn(kind, isNull(x) ? booleanAsInteger(x) : x, '(result)');

const basic = (kind: Statistic, doc: string): Operation =>
  statistic('x', doc, (_, x) => basicOf(kind, x));

function mode(stages: Stages, { column, value }: Field): Field {
  const sameValue = [...stages.partition, meaning(value, column)];
  const count = stages.window({ call: aggregate('count', [value]) }, sameValue);
  const isCommonest = binary(count, '=', stages.window({ call: aggregate('max', [count]) }));
  return basicOf('min', { column, value: choose(isCommonest, value, literal(null, column.sql)) });
}

/**
 * A standard deviation, variance or correlation. DuckDB fails on an infinite value, so those are
 * hidden from it, and the result is then missing, as in pandas.
 */
export function finiteStatistic(
  name: 'stddev_samp' | 'var_samp' | 'corr',
  purpose: string,
  fields: Field[]
): Field {
  const values = fields.map(field => floatOperand(field, purpose));
  const floats = values.filter((_, index) => fields[index].column.type === 'float');
  if (floats.length === 0) return floatResult(aggregate(name, values));
  const isFinite = allOf(floats.map(value => call('isfinite', value)));
  const none = literal(null, 'DOUBLE');
  const isInfinite = allOf([
    not(isFinite),
    ...(values.length > 1 ? values.map(value => not(isMissing(value))) : [])
  ]);
  const infinite = aggregate('count', [choose(isInfinite, values[0], none)]);
  const found = aggregate(
    name,
    values.map(value =>
      floats.includes(value) ? choose(call('isfinite', value), value, none) : value
    )
  );
  return floatResult(choose(binary(infinite, '=', integer(0)), found, none));
}

function firstOrLast(name: 'arg_min' | 'arg_max', doc: string): Operation {
  return statistic('x', doc, (stages, { column, value }) => {
    const row = stages.rowOrder();
    return {
      column,
      value: aggregate(name, [value, choose(isMissing(value), literal(null, 'BIGINT'), row)])
    };
  });
}

export const STATISTICS: Operations = {
  count: statistic('x?', 'The number of rows, or of values of x that are not missing.', (_, x) =>
    result('BIGINT', aggregate('count', x ? [x.value] : []))
  ),
  count_distinct: statistic('x', 'The number of different values.', (_, { value, column }) =>
    result('BIGINT', aggregate('count_distinct', [meaning(value, column)]))
  ),
  sum: basic(
    'sum',
    'The sum, which is 0 of no values. Of a test, the number of rows that pass it.'
  ),
  mean: basic('mean', 'The mean. Of a test, the share of rows that pass it.'),
  median: basic('median', 'The middle value.'),
  min: basic('min', 'The smallest value.'),
  max: basic('max', 'The largest value.'),
  std: statistic('x', 'The standard deviation of a sample.', (_, x) =>
    finiteStatistic('stddev_samp', 'std()', [x])
  ),
  var: statistic('x', 'The variance of a sample.', (_, x) =>
    finiteStatistic('var_samp', 'var()', [x])
  ),
  corr: statistic('x y', "Pearson's correlation, over the rows that have both values.", (_, x, y) =>
    finiteStatistic('corr', 'corr()', [x, y])
  ),
  quantile: statistic('x p', 'The value below which the share p lies, interpolated.', (_, x, p) => {
    const share = Number(requireConstant(p, 'a share such as 0.9'));
    if (p.column.type === 'text' || !(share >= 0 && share <= 1))
      throw new LiquerError(`A quantile's share must be from 0 to 1, not ${p.column.name}`);
    return floatResult(aggregate('quantile_cont', [floatOperand(x, 'quantile()'), float(share)]));
  }),
  mode: statistic('x', 'The commonest value. Of several, the smallest.', mode),
  any: statistic('test', 'Whether some row passes the test.', (_, x) =>
    booleanResult(call('coalesce', aggregate('max', [conditionOperand(x)]), FALSE))
  ),
  all: statistic('test', 'Whether no row fails the test.', (_, x) =>
    booleanResult(call('coalesce', aggregate('min', [conditionOperand(x)]), TRUE))
  ),
  string_agg: statistic(
    'x separator?',
    "The values as one text, in the rows' order. The separator is a comma unless it is given.",
    (stages, x, separator) => {
      const between = literal(
        separator ? requireConstant(separator, "a separator such as ', '") : ','
      );
      return result(
        'VARCHAR',
        aggregate('string_agg', [textOperand(x), between, stages.rowOrder()])
      );
    }
  ),
  first: firstOrLast('arg_min', 'The first value that is not missing.'),
  last: firstOrLast('arg_max', 'The last value that is not missing.')
};
