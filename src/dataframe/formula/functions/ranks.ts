import { LiquerError } from '../../../base/errors';
import {
  aggregate,
  binary,
  call,
  cast,
  choose,
  float,
  isMissing,
  type Expression
} from '../../../plan/expression';
import type { Field } from '../../dataframe';
import { missingIf, floatResult, result, requireConstantCount } from '../operands';
import { window, type Operation, type Operations } from '../operation';
import type { Stages } from '../stages';
import { meaning } from '../../../plan/meaning';

/** The window calls that rank a row within its group, by one value. */
class Ranking {
  private readonly order: Expression;

  constructor(
    private readonly stages: Stages,
    { value, column }: Field,
    private readonly descending: boolean
  ) {
    this.order = meaning(value, column);
  }

  rank(name: 'rank' | 'dense_rank' = 'rank'): Expression {
    const { stages, order, descending } = this;
    return stages.window({ call: aggregate(name), order, descending });
  }

  /** The row's position in that order, from 0. Ties keep the order of their rows. */
  position(): Expression {
    const { stages, order } = this;
    const ties = [...stages.partition, order];
    const sum = binary(
      this.rank(),
      '+',
      stages.window({ call: aggregate('row_number'), order: 'rows' }, ties)
    );
    return binary(cast(sum, 'DOUBLE'), '-', float(2));
  }

  count(): Expression {
    return cast(this.stages.window({ call: aggregate('count', [this.order]) }), 'DOUBLE');
  }
}

function rankFunction(
  parameters: string,
  doc: string,
  of: (ranks: Ranking, ...more: Field[]) => Field
): Operation {
  const inOrder =
    (descending: boolean): Operation['apply'] =>
    (stages, x, ...more) =>
      missingIf(isMissing(x.value), of(new Ranking(stages, x, descending), ...more));
  return { ...window(parameters, doc, inOrder(false)), descending: inOrder(true) };
}

const minusOne = (value: Expression): Expression => binary(value, '-', float(1));
const quotient = (a: Expression, b: Expression): Expression => call('floor', binary(a, '/', b));

/** As in SQL and dplyr, the first parts get a row more when the rows do not divide evenly. */
function ntile(ranks: Ranking, n: Field): Field {
  const [parts, position, count] = [
    float(requireConstantCount(n, 1, 'parts')),
    ranks.position(),
    ranks.count()
  ];
  const size = quotient(count, parts);
  const [larger, remainder] = [
    binary(size, '+', float(1)),
    binary(count, '-', binary(size, '*', parts))
  ];
  const index = choose(
    binary(position, '<', binary(remainder, '*', larger)),
    quotient(position, larger),
    quotient(binary(position, '-', remainder), size)
  );
  return result('BIGINT', cast(call('to_integer', binary(index, '+', float(1))), 'BIGINT'));
}

export const RANK_FUNCTIONS: Operations = {
  rank: rankFunction(
    'x',
    'The rank, from 1 for the smallest. Ties share one, and leave a gap.',
    ranks => result('BIGINT', ranks.rank())
  ),
  dense_rank: rankFunction(
    'x',
    'The rank, from 1 for the smallest. Ties share one, and leave no gap.',
    ranks => result('BIGINT', ranks.rank('dense_rank'))
  ),
  percent_rank: rankFunction(
    'x',
    'The rank, from 0 for the smallest to 1 for the largest.',
    ranks =>
      floatResult(binary(minusOne(cast(ranks.rank(), 'DOUBLE')), '/', minusOne(ranks.count())))
  ),
  ntile: rankFunction(
    'x n',
    'Which of n parts of equal size the row is in, from 1 for the smallest x.',
    ntile
  ),
  desc: window('x', 'In a rank or ntile, puts the largest, latest or last x first.', () => {
    throw new LiquerError(
      'desc() goes right inside a rank, as in rank(desc(x)). To sort, write sort x desc.'
    );
  })
};
