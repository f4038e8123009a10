// What is run on each shape: every verb's own example, and some further steps.
const { createEngine } = require('../../lib');
const { SAMPLE } = require('../../lib/commands/definition');

const thirty = step => Array.from({ length: 30 }, (_, index) => step(index)).join(' | ');

/**
 * Steps by name, or steps and the only shapes that have their columns. A verb's name replaces its
 * example, where that works on a few rows only.
 */
const FURTHER = {
  explode: ['explode tags', 'nested'],
  flatten: ['flatten', 'nested'],
  concat: 'concat (loaded | filter wind > 5)',
  describe: 'describe',
  nested_field: ['summarize x = mean(place.at.x) by place.city', 'nested'],
  derives_head: `${thirty(index => `derive d${index} = wind * ${index} + 1`)} | head 5`,
  chain_head: `derive x = wind | ${thirty(() => 'derive x = x + 1')} | head 5`,
  sort_head: 'sort temp_max desc | head 50',
  cumsum_tail: 'derive x = cumsum(wind) | tail 5',
  rolling_by_key: 'derive x = rolling_mean(wind, 7) by weather | select x',
  share_by_key: 'derive x = wind / sum(wind) by weather | select x',
  filter_day: "filter date >= '2015-12-01'",
  group_day: 'summarize x = mean(wind) by day = date(date)',
  count_ids: 'count id',
  distinct_rows: 'distinct',
  missing_any: 'missing *',
  join_large: 'join (loaded | select id wind | rename wind x) id | select id x',
  asof_large:
    'asof_join (loaded | select id weather wind | rename wind x) id weather | select id x',
  pivot_many: 'derive k = id % 500 | pivot k temp_max mean temp_min'
};

/** Each case's query starts with `loaded`, which is the worker's command for the loaded table. */
function casesFor(shape) {
  const cases = new Map();
  for (const { name, options } of createEngine().registry.all())
    if (options.input === 'dataframe' && options.example?.startsWith(`${SAMPLE}/`))
      cases.set(name, options.example.replace(SAMPLE, 'loaded'));
  for (const [name, given] of Object.entries(FURTHER)) {
    const [steps, ...shapes] = [given].flat();
    if (shapes.length === 0 || shapes.includes(shape)) cases.set(name, `loaded | ${steps}`);
  }
  return cases;
}

module.exports = { casesFor };
