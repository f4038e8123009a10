// Loads a file, then times each way of writing its rows. Prints the figures as JSON.
const { createHash } = require('node:crypto');
const fs = require('node:fs');

const FORMATS = { csv: 'csv', parquet: 'parquet', jsonl: 'json' };
const figures = {};

async function timed(name, work) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(cpu)];
  figures[name] = { ms, cpu: (user + system) / 1000 };
  return result;
}

/** Of the first column, to show that both sides wrote the same rows in the same order. */
function digest(values) {
  return `${values.length} ${createHash('md5').update(values.join()).digest('hex')}`;
}
const firstOf = rows => rows.map(row => Object.values(row)[0]);

async function liquer(file, works) {
  const lq = require('../../lib');
  const engine = lq.createEngine();
  const query = `df_from-${lq.encodeToken(file)}`;
  const frame = (await engine.evaluate(query)).get();
  for (const work of works.filter(work => work !== 'rows')) {
    await timed(work, () => engine.evaluateAndSave(query, { file: `written.${work}` }));
    fs.rmSync(`written.${work}`);
  }
  if (works.includes('rows'))
    figures.answer = digest(firstOf(await timed('rows', () => frame.rows())));
}

async function duckdb(file, works) {
  const { DuckDBInstance } = require('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`CREATE TABLE loaded AS FROM read_csv($1, nullstr = ['', 'NA'])`, [file]);
  for (const work of works.filter(work => work in FORMATS)) {
    await timed(work, async () => {
      await connection.run(`COPY loaded TO 'written.${work}' (FORMAT ${FORMATS[work]})`);
      // LiQuer's time includes putting the file on the disk.
      const handle = await fs.promises.open(`written.${work}`, 'r+');
      await handle.sync();
      await handle.close();
    });
    fs.rmSync(`written.${work}`);
  }
  if (!works.includes('rows')) return;
  const rows = await timed('rows', async () =>
    (await connection.runAndReadAll('FROM loaded')).getRowObjectsJS()
  );
  figures.answer = digest(firstOf(rows));
}

const [side, file, ...works] = process.argv.slice(2);
({ liquer, duckdb })[side](file, works).then(() => console.log(JSON.stringify(figures)));
