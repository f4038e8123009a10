// Answers each line of input with a line of figures. The first request opens the table.
const readline = require('node:readline');
const lq = require('../../lib');
const { aggregatesOf } = require('../../lib/dataframe/verbs/group');
const { isNumeric } = require('../../lib/plan/column');
const { aggregate } = require('../../lib/plan/expression');

const engine = lq.createEngine({ cache: new lq.NoCache() });
let table;
engine.firstCommand(function loaded() {
  return table;
});

async function compute({ open, query }) {
  if (open) return (table = await lq.query`from ${open}`);
  const result = (await engine.evaluate(query)).get();
  return result instanceof lq.DataFrame ? result.materialize() : undefined;
}

async function answerOf(result, summed) {
  const answer = { rows: await result.count() };
  for (const name of summed.filter(name => result.has(name) && isNumeric(result.column(name))))
    answer[name] = Number(
      (await aggregatesOf(result, [aggregate('sum', [result.field(name).value])]))[0]
    );
  return answer;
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
    // A result's table is dropped when it is collected, and must not count for the next case.
    global.gc();
    await new Promise(resolve => setTimeout(resolve, 5));
    console.log(JSON.stringify(figures));
  }
}

main();
