// How stored/ and surface.json were written by release 0.1.0. Do not run it with a later one.
// Usage, from the project's root: node released-tests/make.js
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { lq, root, run, surfaceOf, addCommands } = require('./surface');

const stored = path.join(__dirname, 'stored');
const write = (name, text) => fs.writeFileSync(path.join(stored, name), text);

async function main() {
  if (fs.existsSync(stored)) throw new Error('stored/ is a record, and is never written again');
  fs.mkdirSync(stored);
  const config = {
    version: 1,
    vars: { site: 'north' },
    cache: { type: 'file', path: 'cache', memoryBytes: 50000000 },
    store: { path: 'store', mounts: { raw: { path: 'raw', readOnly: true } } },
    downloads: { timeoutSeconds: 60, maxBytes: 1000000 },
    sources: { exports: { type: 'files', path: 'raw' } },
    views: {
      dear: 'select * from exports.prices where price > 2',
      lagos: { query: 'df_from-raw~Iprices.csv/eq-market-Lagos' }
    },
    queryEngine: { main: { tables: ['dear'] } },
    conditions: { database: 'conditions.db' }
  };
  write('liquer.config.json', `${JSON.stringify(config, null, 2)}\n`);
  const prices =
    'market,code,day,price\nLagos,007,2024-01-31,1.5\nAccra,010,2024-02-01,2.5\nLagos,011,2024-02-02,4\nSão Tomé,012,2024-02-03,\n';
  fs.mkdirSync(path.join(stored, 'raw'));
  write('raw/prices.csv', prices);

  const store = new lq.FileStore(path.join(stored, 'store'));
  await store.write('data/prices.csv', prices, { title: 'Prices', owner: { name: 'Zoë' } });
  await store.write('web/index.html', '<h1>Home</h1>');
  await store.write(
    'data/recipes.yaml',
    `RECIPES:
  - ./prices.csv/-/dr/not_missing-price/clean.parquet
reports:
  - query: ../clean.parquet/-/dr/count-market
    filename: markets.csv
    title: Markets
  - type: pandas_concat
    filename: twice.csv
    concat:
      - ../clean.parquet/-/dr
      - ../clean.parquet/-/dr
`
  );
  const engine = lq.createEngine({ cwd: stored, store, cache: new lq.NoCache() });
  await engine.evaluate('-R/data/reports/markets.csv');

  const cached = lq.createEngine({ cwd: stored, cache: new lq.FileCache(`${stored}/cache`) });
  addCommands(cached);
  for (const query of ['kit_table', 'kit_text', 'kit_json', 'kit_bytes', 'kit_table/eq-code-007'])
    await cached.evaluate(query);

  write('a.txt', 'TABLE TrkGain 1000-1009\n0, 1.02, fine\n1, 0.97, "low, but ""usable"""\n');
  write('b.txt', 'TABLE TrkGain 1010-1019:5\n0, 1.05, drift\n1, 0.99, #2\n');
  write('c.txt', 'TABLE CalFlag ALL\n0, true\n1, false\n');
  write('d.txt', 'TABLE TrkGain 1000-1004\n0, 1.11, mended\n1, 0.97, same\n');
  for (const words of [
    'commit-table --name TrkGain --dbname trk.gain --columns channel:integer,gain:float,note:text',
    'commit-table --name CalFlag --dbname cal.flag --columns channel:integer,good:boolean',
    ...['a', 'b', 'c', 'd'].map(f => `commit-calibration --file ${f}.txt --addIOV --addGroup`),
    'commit-list --name ALL --tids 1,2',
    'commit-purpose --name PRODUCTION --comment first',
    'commit-version --purpose PRODUCTION --list ALL --major 1 --minor 1',
    'commit-extension --purpose PRODUCTION --version v1_1 --gid 1,3',
    'commit-extension --purpose PRODUCTION --version v1_1 --gid 2',
    'commit-version --purpose PRODUCTION --list ALL --major 1 --minor 2',
    'commit-patch --old_purpose PRODUCTION --old_version v1_1 --purpose PRODUCTION --version v1_2 --gid 4'
  ])
    console.log(await run(stored, 'conditions', ...words.split(' ')));
  for (const name of ['a', 'b', 'c', 'd']) fs.rmSync(path.join(stored, `${name}.txt`));

  // The database takes 16 MB, nearly all of it padding.
  const database = path.join(stored, 'conditions.db');
  write('conditions.db.gz', gzipSync(fs.readFileSync(database), { level: 9 }));
  fs.rmSync(database);

  // The notebook's outputs are written by the real kernel, in a copy.
  const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-kit-'));
  await run(temp, 'install', '--prefix', temp);
  fs.cpSync(path.join(stored, 'raw'), path.join(temp, 'raw'), { recursive: true });
  const cells = [
    '%lq df_from-raw~Iprices.csv',
    '%lq df_from-raw~Iprices.csv/plotly_chart-bar-market-price',
    '%%lq_template\n<h1>Markets</h1> $df_from-raw~Iprices.csv/count-market$'
  ].map((source, id) => ({
    id: `cell${id}`,
    cell_type: 'code',
    source,
    metadata: {},
    outputs: [],
    execution_count: null
  }));
  const kernelspec = { name: 'liquer', display_name: 'LiQuer (TypeScript)' };
  const notebook = path.join(temp, 'outputs.ipynb');
  fs.writeFileSync(
    notebook,
    JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells })
  );
  execFileSync(path.join(root, '.venv/bin/jupyter-execute'), ['--inplace', notebook], {
    env: { ...process.env, JUPYTER_PATH: `${temp}/share/jupyter`, PYTHONDONTWRITEBYTECODE: '1' }
  });
  fs.copyFileSync(notebook, path.join(stored, 'outputs.ipynb'));

  const surface = JSON.stringify(await surfaceOf(temp), null, 2);
  fs.writeFileSync(path.join(__dirname, 'surface.json'), `${surface}\n`);
  fs.rmSync(temp, { recursive: true });
}

main();
