// Prints the results of index.js, and fails if the two sides gave different answers.
const { fail } = require('../../scripts/lib/run');
const { geometricMean, printTable, ratio, short, verdict } = require('../measure');

/** Nobody waits for less than this, so a shorter time counts as this long. */
const MIN_MS = 100;
const WORST = 5;

const largest = (rows, key) => rows.toSorted((a, b) => b[key] - a[key]).slice(0, WORST);
const having = (rows, key) => rows.filter(row => !Number.isNaN(row[key]));
const meanOf = (rows, key) => geometricMean(having(rows, key).map(row => row[key]));
const shown = (number, format = short) => (Number.isFinite(number) ? format(number) : '');

function disagree({ ours: { answer }, polars }) {
  return Object.entries(polars.answer ?? {}).some(
    ([key, value]) => Math.abs(answer?.[key] - value) > 1e-9 * Math.abs(value)
  );
}

/** `clock` is `ms` or `cpu`. */
function report(results, { clock, listsAll }) {
  const counted = figures => Math.max(MIN_MS, figures?.[clock]);
  const all = results.map(result => ({
    ...result,
    over: result.polars.failure ? NaN : counted(result.ours) / counted(result.polars),
    growth: counted(result.ours) / counted(result.small),
    mb: result.ours.mb
  }));
  const steps = all.filter(({ name }) => name !== 'open');
  const list = (title, rows) => {
    if (rows.length === 0) return;
    const unit = clock === 'cpu' ? 'CPU ms' : 'ms';
    printTable(
      [title, 'Shape', `LiQuer (${unit})`, `Polars (${unit})`, 'Over it', 'Peak (MB)', 'Growth'],
      rows.map(({ name, shape, ours, polars, over, growth }) => [
        name,
        shape,
        ours.failure?.split('\n')[0].slice(0, 80) ?? short(ours[clock]),
        polars.failure ? 'fails' : shown(polars[clock]),
        shown(over, ratio),
        short(ours.mb),
        shown(growth, ratio)
      ])
    );
  };

  console.log();
  if (listsAll) list('Case', steps);
  list(
    'Opening',
    all.filter(({ name }) => name === 'open')
  );
  printTable(
    ['Shape', 'Cases', 'Mean over Polars', 'Over 4×', 'Ten times the', 'Mean growth'],
    [...new Set(steps.map(({ shape }) => shape))].map(shape => {
      const rows = steps.filter(row => row.shape === shape);
      return [
        shape,
        rows.length,
        shown(meanOf(rows, 'over'), ratio),
        rows.filter(({ over }) => over > 4).length,
        rows[0].grows ?? '',
        shown(meanOf(rows, 'growth'), ratio)
      ];
    })
  );
  const worst = largest(having(steps, 'over'), 'over');
  if (!listsAll) {
    const alone = steps.filter(({ ours, over }) => !ours.failure && Number.isNaN(over));
    list('Worst over Polars', worst);
    list('Most memory', largest(steps, 'mb'));
    list('Most growth', largest(having(steps, 'growth'), 'growth'));
    const timed = alone.map(row => ({ ...row, time: row.ours[clock] }));
    list('Slowest with no counterpart', largest(timed, 'time'));
    list(
      'Refused or killed',
      steps.filter(({ ours }) => ours.failure)
    );
  }
  if (worst.length > 0)
    console.log(
      `Over Polars, in ${having(steps, 'over').length} cases: a geometric mean of ` +
        `${verdict(meanOf(steps, 'over'), 1.5)}, and at worst ${verdict(worst[0].over, 4)}.`
    );
  const wrong = all
    .filter(disagree)
    .map(
      ({ name, shape, ours, polars }) =>
        `${name} on ${shape} gives ${JSON.stringify(ours.answer)}, and Polars ${JSON.stringify(polars.answer)}.`
    );
  if (wrong.length > 0) fail(wrong.join('\n'));
}

module.exports = { report };
