// Answers each line of input with a line of figures. The first request opens the table.
const readline = require('node:readline');
const lq = require('../../lib');
const { withConnection } = require('../../lib/dataframe/database');
const { withSelect } = require('../../lib/dataframe/localize');
const { aggregatesOf } = require('../../lib/dataframe/verbs/group');
const { isNumeric } = require('../../lib/plan/column');
const { aggregate, at } = require('../../lib/plan/expression');

const engine = lq.createEngine({ cache: new lq.NoCache() });
let table;
engine.firstCommand(function loaded() {
  return table;
});

/** Whether a value is a column of the loaded table, with all its rows. Neither side copies those. */
function isShared(plan, { kind, index }) {
  if (kind !== 'column') return false;
  if (plan.kind === 'project') return isShared(plan.input, plan.values[index]);
  if (plan.kind === 'window') return index < plan.input.width && isShared(plan.input, at(index));
  return plan === table.plan;
}

async function compute({ open, query }) {
  if (open) return (table = await lq.query`from ${open}`);
  const result = (await engine.evaluate(query)).get();
  if (!(result instanceof lq.DataFrame)) return undefined;
  const made = result.fields.filter(
    ({ value }, place) => place === 0 || !isShared(result.plan, value)
  );
  await withSelect(result.project(made).plan, sql => withConnection(link => link.run(sql)));
  return result;
}

async function answerOf(result, summed) {
  const names = summed.filter(name => result.has(name) && isNumeric(result.column(name)));
  const sums = names.map(name => aggregate('sum', [result.field(name).value]));
  const found = await aggregatesOf(result, [aggregate('count'), ...sums]);
  return Object.fromEntries(['rows', ...names].map((name, index) => [name, Number(found[index])]));
}

async function figuresOf(request) {
  const [start, startCpu] = [performance.now(), process.cpuUsage()];
  const result = await compute(request);
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(startCpu)];
  const answer = result && (await answerOf(result, request.summed));
  return { ms, cpu: (user + system) / 1000, answer };
}

async function main() {
  // As for Polars, the database has started before the clock does.
  await (await (await lq.DataFrame.from([{ one: 1 }])).query('derive two = one + 1')).rows();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const figures = await figuresOf(JSON.parse(line)).catch(error => ({ failure: error.message }));
    // A result's memory is freed when it is collected, and must not count for the next case.
    global.gc();
    await new Promise(resolve => setTimeout(resolve, 5));
    console.log(JSON.stringify(figures));
  }
}

main();
