// Drives the browser's model of summaries against the kernel's methods, with no comm and no drawing.
// The peer asks DuckDB for the same rows, count and summaries of the same loaded table.
const assert = require('node:assert');
const fs = require('node:fs');
const os = require('node:os');
const { setTimeout: sleep } = require('node:timers/promises');
const ts = require('typescript');
const lq = require('../../lib');
const { execute } = require('../../lib/dataframe/database');
const { selectSql } = require('../../lib/dialects/duckdb/compiler');
const { breakDown, summarize } = require('../../lib/kernel-bridge/display/summary');
const { tableBundle } = require('../../lib/kernel-bridge/display/table-output');
const { TABLE_MIME } = require('../../lib/protocol/outputs');
const { filtering, withinBounds } = require('../../lib/query/editing/filters');
const { median } = require('../measure');

// The browser's code is not in lib/.
require.extensions['.ts'] = (module, file) =>
  module._compile(
    ts.transpile(fs.readFileSync(file, 'utf8'), { module: 'commonjs', target: 'es2022' }),
    file
  );
const { Summaries } = require('../../src/widgets/table/summaries.ts');

const BRUSHED = 'v3';
/** The first and last bin of each brush: from a twentieth of the rows to three quarters. */
const BRUSHES = [
  [3, 3],
  [5, 11],
  [1, 15]
];

/** Processor time says more than the clock on a busy machine. */
async function timed(work) {
  const [start, used] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(used);
  return { ms: performance.now() - start, cpu: (user + system) / 1000 };
}

async function main() {
  const engine = lq.createEngine();
  const start = ['from-groupby.csv'];
  const loaded = (await engine.evaluate(start[0])).get();
  const { columns } = loaded;
  const names = columns.map(column => column.name);
  const few = names.filter(name => name !== 'id3');
  const views = new Map();
  const pending = new Set();
  const client = {
    request(method, { view, columns, by }) {
      const answer = (method === 'summaries' ? summarize : breakDown)(views.get(view), columns, by);
      pending.add(answer);
      return answer.finally(() => pending.delete(answer));
    }
  };
  const summaries = new Summaries(() => assert.equal(summaries.error, ''));
  const until = async isDone => {
    while (pending.size > 0 && !isDone()) {
      await Promise.race(pending);
      await new Promise(setImmediate);
    }
  };
  const idle = () => until(() => false);
  const show = async (steps, visible) => {
    const view = steps.join('/');
    views.set(view, (await engine.evaluate(view)).get());
    const { rowCount } = (await tableBundle(views.get(view), { query: view, view, warnings: [] }))[
      TABLE_MIME
    ];
    summaries.show({ client, view, steps, columns, rowCount });
    summaries.want(visible.map(name => names.indexOf(name)));
    await until(() => visible.every(name => summaries.get(name)?.isStale === false));
    return rowCount;
  };
  const opening = await timed(() => show(start, names));
  // The kernel codes the text columns in the moments after their summaries, so wait until it rests.
  const coding = await timed(async () => {
    while ((await timed(() => sleep(300))).cpu > 30);
  });
  const summaryOf = name => summaries.get(name).summary;
  const { bins } = summaryOf(BRUSHED).histogram;

  const x = `WITH x(${names}) AS (${selectSql(loaded.plan)})`;
  const keyOf = name => {
    const [first, second] = summaryOf(name).histogram?.bins ?? [];
    return first ? `${name} // ${second.from - first.from}` : name;
  };
  const askSql = async ({ low, high }, visible) => {
    const rows = `FROM x WHERE ${BRUSHED} >= ${low} AND ${BRUSHED} < ${high}`;
    const keys = few.filter(name => name !== BRUSHED).map(keyOf);
    await execute(`${x} SELECT * ${rows} LIMIT 51`);
    const [[count]] = await execute(`${x} SELECT count(*) ${rows}`);
    const groups = await execute(
      `${x} SELECT ${keys}, count(*) ${rows} GROUP BY GROUPING SETS (${keys})`
    );
    if (visible.includes('id3'))
      await execute(
        `${x} SELECT id3, count(*) AS n, count(*) OVER () ${rows} GROUP BY 1 ORDER BY n DESC LIMIT 3`
      );
    const at = keys.indexOf(keyOf('v2'));
    const counts = groups
      .filter(group => group[at] !== null)
      .sort((a, b) => Number(a[at]) - Number(b[at]));
    return [Number(count), counts.map(group => Number(group.at(-1)))];
  };

  const cases = [];
  // Each case shifts the brushes, so that no count is cached.
  const run = async (name, visible, shift) => {
    const times = [];
    for (const [first, last] of BRUSHES.map(ends => ends.map(bin => bin + shift))) {
      const bounds = { low: bins[first].from, high: bins[last].to, isBelow: true };
      let ours, theirs;
      const liquer = await timed(async () => {
        summaries.preview(BRUSHED, [...bins.keys()].slice(first, last + 1).map(String));
        const count = await show(filtering(BRUSHED, withinBounds(bounds))(start), visible);
        ours = [count, summaryOf('v2').histogram.counts];
      });
      await idle();
      times.push([liquer, await timed(async () => (theirs = await askSql(bounds, visible)))]);
      assert.deepEqual(ours, theirs, name);
    }
    const [liquer, sql] = [0, 1].map(side => ({
      ms: median(times.map(pair => pair[side].ms)),
      cpu: median(times.map(pair => pair[side].cpu))
    }));
    cases.push({ name, liquer, sql });
  };
  await run('A filter with no rest on the header', few, 0);
  const resting = await timed(() => (summaries.prefetchBreakdown(BRUSHED), idle()));
  await run('A brush after the rest', few, 1);
  await run('The same, with a column of 100,000 texts', names, 2);
  cases.push(
    { name: 'The counting that a rest starts', liquer: resting },
    { name: 'The first summaries of all nine columns', liquer: opening },
    { name: 'The coding of text columns after them', liquer: coding }
  );
  console.log(JSON.stringify({ cases, load: os.loadavg()[0] }));
}

main();
