import {
  aggregate,
  anyOf,
  binary,
  call,
  cast,
  integer,
  isMissing,
  literal,
  not
} from '../../../plan/expression';
import type { WindowCall } from '../../../plan/plan';
import { mapAggregates } from '../../../plan/walk';
import type { Field } from '../../dataframe';
import { missingIf, floatOperand, floatResult, result, requireConstantCount } from '../operands';
import { window, type Operation, type Operations } from '../operation';
import type { Stages } from '../stages';
import { basicOf, finiteStatistic } from './statistics';
import { meaning } from '../../../plan/meaning';

const RUNNING = {
  sum: { word: 'sum', of: (x: Field) => basicOf('sum', x) },
  mean: { word: 'mean', of: (x: Field) => basicOf('mean', x) },
  min: { word: 'smallest value', of: (x: Field) => basicOf('min', x) },
  max: { word: 'largest value', of: (x: Field) => basicOf('max', x) },
  std: {
    word: 'standard deviation',
    of: (x: Field) => finiteStatistic('stddev_samp', 'rolling_std()', [x])
  },
  product: {
    word: 'product',
    of: (x: Field) => floatResult(aggregate('product', [floatOperand(x, 'cumprod()')]))
  }
};

/** A statistic of the last `frame` rows, up to and including each. */
function running(stages: Stages, { column, value }: Field, frame: number): Field {
  return {
    column,
    value: mapAggregates(value, call => stages.window({ call, order: 'rows', frame }))
  };
}

function shifted(stages: Stages, name: 'lag' | 'lead', { column, value }: Field, rows = 1): Field {
  const call = aggregate(name, [value, literal(String(rows), 'INTEGER')]);
  return { column, value: stages.window({ call, order: 'rows' }) };
}

function shifting(name: 'lag' | 'lead', where: string): Operation {
  return window('x n?', `The value n rows ${where}, or one row.`, (stages, x, n) =>
    shifted(stages, name, x, n && requireConstantCount(n, 0))
  );
}

function cumulative(kind: keyof typeof RUNNING): Operation {
  const { word, of } = RUNNING[kind];
  return window(
    'x',
    `The ${word} so far. It is missing where x is, and goes on after.`,
    (stages, x) => missingIf(isMissing(x.value), running(stages, of(x), Infinity))
  );
}

function rolling(kind: keyof typeof RUNNING): Operation {
  const { word, of } = RUNNING[kind];
  return window(
    'x n',
    `The ${word} of the last n rows. It is missing unless all n have a value.`,
    (stages, x, n) => {
      const rows = requireConstantCount(n, 1);
      const isShort = binary(running(stages, basicOf('count', x), rows).value, '<', integer(rows));
      return missingIf(isShort, running(stages, of(x), rows));
    }
  );
}

function filling(doc: string, way: (stages: Stages) => Omit<WindowCall, 'call'>): Operation {
  return window('x', doc, (stages, { column, value }) => ({
    column,
    value: stages.window({
      call: aggregate('last_present', [value]),
      frame: Infinity,
      ...way(stages)
    })
  }));
}

const rowNumber = (stages: Stages): Field =>
  result('BIGINT', stages.window({ call: aggregate('row_number'), order: 'rows' }));

/** Number the runs of equal values. Two missing values count as equal here, unlike under `=`. */
function consecutiveId(stages: Stages, ...fields: Field[]): Field {
  const changes = fields.map(x => {
    const [now, before] = [x, shifted(stages, 'lag', x)].map(({ value }) =>
      meaning(value, x.column)
    );
    return call(
      'coalesce',
      not(binary(now, '=', before)),
      anyOf([not(isMissing(now)), not(isMissing(before))])
    );
  });
  const starts = anyOf([binary(rowNumber(stages).value, '=', integer(1)), ...changes]);
  return running(stages, basicOf('sum', result('BIGINT', cast(starts, 'BIGINT'))), Infinity);
}

export const WINDOW_FUNCTIONS: Operations = {
  row_number: window('', "The row's number, from 1.", rowNumber),
  consecutive_id: window(
    'x…',
    'The number of the run of equal values that the row is in, from 1.',
    consecutiveId
  ),
  lag: shifting('lag', 'earlier'),
  lead: shifting('lead', 'later'),
  cumsum: cumulative('sum'),
  cummean: cumulative('mean'),
  cummin: cumulative('min'),
  cummax: cumulative('max'),
  cumprod: cumulative('product'),
  rolling_mean: rolling('mean'),
  rolling_sum: rolling('sum'),
  rolling_min: rolling('min'),
  rolling_max: rolling('max'),
  rolling_std: rolling('std'),
  fill_down: filling('x, or where it is missing, its last value before.', () => ({
    order: 'rows'
  })),
  fill_up: filling('x, or where it is missing, its next value.', stages => ({
    order: stages.rowOrder(),
    descending: true
  }))
};
