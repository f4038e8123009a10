import {
  aggregate,
  binary,
  choose,
  integer,
  isMissing,
  literal,
  sortable,
  type Expression
} from '../../../plan/expression';
import { mapAggregates } from '../../../plan/walk';
import type { Field } from '../../dataframe';
import { statistic } from '../../verbs/group';
import { result, writtenCount } from '../operands';
import { window, type Operation, type Operations } from '../operation';
import type { Stages } from '../stages';

/** A statistic of the last `frame` rows, up to and including each. */
function running(stages: Stages, kind: 'sum' | 'mean' | 'count', x: Field, frame: number): Field {
  const { column, value } = statistic(kind, x, '(result)');
  return {
    column,
    value: mapAggregates(value, call => stages.window({ call, order: 'rows', frame }))
  };
}

function missingIf(test: Expression, { column, value }: Field): Field {
  return { column, value: choose(test, literal(null, column.sql), value) };
}

function ranking(name: 'rank' | 'dense_rank', doc: string): Operation {
  return window('x', doc, (stages, { value, column }) =>
    missingIf(
      isMissing(value),
      result('BIGINT', stages.window({ call: aggregate(name), order: sortable(value, column) }))
    )
  );
}

function shifting(name: 'lag' | 'lead', where: string): Operation {
  return window(
    'x n?',
    `The value n rows ${where}, or one row.`,
    (stages, { column, value }, n) => {
      const rows = literal(String(n ? writtenCount(n, 0) : 1), 'INTEGER');
      return {
        column,
        value: stages.window({ call: aggregate(name, [value, rows]), order: 'rows' })
      };
    }
  );
}

function rolling(kind: 'sum' | 'mean'): Operation {
  return window(
    'x n',
    `The ${kind} of the last n rows. It is missing unless all n have a value.`,
    (stages, x, n) => {
      const rows = writtenCount(n, 1);
      const isShort = binary(running(stages, 'count', x, rows).value, '<', integer(rows));
      return missingIf(isShort, running(stages, kind, x, rows));
    }
  );
}

export const WINDOW_FUNCTIONS: Operations = {
  row_number: window('', "The row's number, from 1.", stages =>
    result('BIGINT', stages.window({ call: aggregate('row_number'), order: 'rows' }))
  ),
  rank: ranking('rank', 'The rank, from 1 for the smallest. Ties share one, and leave a gap.'),
  dense_rank: ranking(
    'dense_rank',
    'The rank, from 1 for the smallest. Ties share one, and leave no gap.'
  ),
  lag: shifting('lag', 'earlier'),
  lead: shifting('lead', 'later'),
  cumsum: window('x', 'The sum so far. It is missing where x is, and goes on after.', (stages, x) =>
    missingIf(isMissing(x.value), running(stages, 'sum', x, Infinity))
  ),
  rolling_mean: rolling('mean'),
  rolling_sum: rolling('sum'),
  fill_down: window(
    'x',
    'x, or where it is missing, its last value before.',
    (stages, { column, value }) => ({
      column,
      value: stages.window({
        call: aggregate('last_present', [value]),
        order: 'rows',
        frame: Infinity
      })
    })
  )
};
