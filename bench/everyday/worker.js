// One round for LiQuer or bare DuckDB, on prices.csv in the working folder. Prints its figures as JSON.
const path = require('node:path');
const { DuckDBInstance } = require('@duckdb/node-api');

const figures = {};
const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(name, work, times = 1, summary = median) {
  const spans = [];
  for (let index = 0; index < times; index++) {
    const start = performance.now();
    const answer = await work(index);
    spans.push(performance.now() - start);
    if (answer !== undefined) figures[`${name} answer`] = answer;
  }
  figures[name] = summary(spans);
}

const notePeak = () => (figures.memory = process.resourceUsage().maxRSS / 1024);

async function liquer() {
  const lq = require('../../lib');
  const engine = lq.createEngine();
  const value = async query => (await engine.evaluate(query)).get();
  const means = async market =>
    (
      await (
        await value(`df_from-prices.csv/eq-market-Market${market}/groupby_mean-price-commodity`)
      ).rows()
    ).map(row => row.price);
  // As for the peers, the database has started before the clock does.
  await (await lq.DataFrame.from([{ one: 1 }])).rows();
  await timed('cold', () => means(0));
  await timed('warm', index => means(index + 1), 5);
  await timed('split', async () => [
    (await (await value('df_from-prices.csv/split_df-market')).rows()).length
  ]);
  notePeak();
  return lq;
}

async function withSmallWork() {
  const lq = await liquer();
  const bare = lq.createEngine({ cache: new lq.NoCache() });
  bare.firstCommand(function hello() {
    return 'Hello';
  });
  bare.command(function greet(greeting, who = 'world') {
    return `${greeting}, ${who}!`;
  });
  await timed('hello', async () => void (await bare.evaluate('hello/greet')), 5001);

  const { Views } = require('../../lib/kernel-bridge/display/views');
  const flights = path.join(
    __dirname,
    '..',
    '..',
    'node_modules',
    'vega-datasets',
    'data',
    'flights-3m.parquet'
  );
  const views = new Views();
  const view = views.add(
    (await bare.evaluate(`df_from-${lq.encodeToken(flights)}/sort-delay`)).get()
  );
  const page = async index =>
    void (await views.page({
      view,
      row: 1 + ((index * 1_234_567) % 2_999_000),
      rows: 100,
      column: 0,
      columns: 5
    }));
  await page(0);
  await timed('page', page, 100, spans => spans.toSorted((a, b) => a - b)[94]);
}

async function duckdb() {
  const connection = await (await DuckDBInstance.create()).connect();
  const column = async sql => (await connection.runAndReadAll(sql)).getColumns()[0];
  const means = (from, market) =>
    column(
      `SELECT avg(price) FROM ${from} WHERE market = 'Market${market}' GROUP BY commodity ORDER BY commodity`
    );
  await timed('cold', () => means("read_csv('prices.csv')", 0));
  await connection.run("CREATE TABLE prices AS FROM 'prices.csv'");
  await timed('warm', index => means('prices', index + 1), 5);
  await timed('split', async () => [(await column('SELECT DISTINCT market FROM prices')).length]);
  notePeak();
}

const WORKERS = {
  liquer: withSmallWork,
  large: liquer,
  duckdb
};
WORKERS[process.argv[2]]().then(() => console.log(JSON.stringify(figures)));
