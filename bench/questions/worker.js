// Asks each question in the plain form and in SQL, of one loaded table. Prints the figures as JSON.
const lq = require('../../lib');
const { execute, Table } = require('../../lib/dataframe/database');
const { selectSql } = require('../../lib/dialects/duckdb/compiler');
const { median } = require('../measure');

const ROUNDS = 3;
const grouped = (statistics, keys) => [
  `SELECT ${keys}, ${statistics} FROM x GROUP BY ${keys}`,
  keys
];

/** The plain form; then SQL, and the order that gives its rows as LiQuer does. */
const QUESTIONS = {
  'summarize v1 = sum(v1) by id1': grouped('sum(v1)', 'id1'),
  'summarize v1 = sum(v1) by id1, id2': grouped('sum(v1)', 'id1, id2'),
  'summarize v1 = sum(v1), v3 = mean(v3) by id3': grouped('sum(v1), avg(v3)', 'id3'),
  'summarize v1 = mean(v1), v2 = mean(v2), v3 = mean(v3) by id4': grouped(
    'avg(v1), avg(v2), avg(v3)',
    'id4'
  ),
  'summarize v1 = sum(v1), v2 = sum(v2), v3 = sum(v3) by id6': grouped(
    'sum(v1), sum(v2), sum(v3)',
    'id6'
  ),
  'summarize m = median(v3), s = std(v3) by id4, id5': grouped(
    'median(v3), stddev(v3)',
    'id4, id5'
  ),
  'summarize r = max(v1) - min(v2) by id3': grouped('max(v1) - min(v2)', 'id3'),
  'sort v3 desc | filter row_number() <= 2 by id6 | select id6 v3': [
    'SELECT id6, v3 FROM x QUALIFY row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2',
    'v3 DESC'
  ],
  'summarize r2 = corr(v1, v2) ^ 2 by id2, id4': grouped('pow(corr(v1, v2), 2)', 'id2, id4'),
  'summarize v3 = sum(v3), n = count() by id1, id2, id3, id4, id5, id6': grouped(
    'sum(v3), count(*)',
    'id1, id2, id3, id4, id5, id6'
  )
};

/** Time the making of a table. Its answer is its row count and the sum of each column of numbers. */
async function timed(make, columns) {
  const start = performance.now();
  const table = await make();
  const ms = performance.now() - start;
  const names = columns.map((_, index) => `c${index}`);
  const sums = names
    .filter((_, index) => columns[index].type !== 'text')
    .map(name => `fsum(${name}::DOUBLE)`);
  const [answer] = await execute(
    `SELECT count(*)::DOUBLE, ${sums} FROM ${table.name} AS t(${names})`
  );
  await table.discard();
  return { ms, answer };
}

async function main() {
  const engine = lq.createEngine();
  const loaded = (await engine.evaluate('from groupby.csv')).get();
  const x = `WITH x(${loaded.columns.map(column => column.name)}) AS (${selectSql(loaded.plan)})`;
  const figures = {};
  for (const [question, [sql, order]] of Object.entries(QUESTIONS)) {
    const frameOf = async round =>
      (await engine.evaluate(`from groupby.csv | let round ${round} | ${question}`)).get();
    const { columns } = await frameOf(-1);
    const ways = {
      liquer: async round => (await (await frameOf(round)).materialize()).plan.table,
      sorted: () => Table.fromQuery(`${x} ${sql} ORDER BY ${order}`, columns.length),
      unsorted: () => Table.fromQuery(`${x} ${sql}`, columns.length)
    };
    const runs = { liquer: [], sorted: [], unsorted: [] };
    for (let round = 0; round < ROUNDS; round++)
      for (const [way, make] of Object.entries(ways))
        runs[way].push(await timed(() => make(round), columns));
    figures[question] = Object.fromEntries(
      Object.entries(runs).map(([way, all]) => [
        way,
        { ...all[0], ms: median(all.map(({ ms }) => ms)) }
      ])
    );
  }
  console.log(JSON.stringify(figures));
}

main();
