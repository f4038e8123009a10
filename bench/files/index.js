// Time to load a file and take a group mean, in a new process, beside the fastest peer.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const {
  FOLDER,
  PEER_PYTHON,
  geometricMean,
  measure,
  median,
  printTable,
  ratio,
  short,
  verdict
} = require('../measure');
const { make, prepareFiles, prepareShapes } = require('./prepare');

const ROUNDS = 3;
const ORDERS = ['country', 'amount'];
const SHAPED = ['key', 'value'];
/** What each file or folder is, and the key and value of its group mean. */
const FILES = {
  'flights.csv': ['nycflights13 six times', 'carrier', 'dep_delay'],
  'lineitem.csv': ['TPC-H lineitem', 'l_shipmode', 'l_quantity'],
  'h2o.csv': ['H2O group-by table', 'id1', 'v3'],
  'orders.csv': ['1 million orders', ...ORDERS],
  'cut.csv': ['The same, with its last row cut short', ...ORDERS],
  'orders.csv.gz': ['The same, gzipped', ...ORDERS],
  'orders.jsonl': ['300,000 of them as JSON lines', ...ORDERS],
  'orders.xlsx': ['100,000 of them as xlsx', ...ORDERS],
  'wide.csv': ['6,000 rows of 2,000 floats', ...SHAPED],
  'sparse.csv': ['150,000 rows of 250 texts, mostly missing', ...SHAPED],
  'texts.csv': ['50,000 long quoted texts with line breaks', ...SHAPED],
  'distinct.csv': ['4 million distinct texts', ...SHAPED],
  'utf16.csv': ['1.5 million sales in UTF-16', ...SHAPED],
  'cp1252.csv': ['The same in Windows-1252', ...SHAPED],
  'sales.csv.zst': ['The same in UTF-8, packed by Zstandard', ...SHAPED],
  'many.csv': ['1,000 CSV files of 1,000 sales', ...SHAPED],
  'many.csv.gz': ['The same, each gzipped', ...SHAPED],
  'many.jsonl': ['The same as JSON lines', ...SHAPED],
  'many.parquet': ['The same as Parquet', ...SHAPED]
};
const PEERS = ['Polars', 'pandas with pyarrow', 'DuckDB'];
const NO_CACHE = { LIQUER_CACHE_DIR: '' };

const wordsFor = file => [file, ...FILES[file].slice(1)];
const ours = (file, env, cwd) =>
  measure([process.execPath, path.join(__dirname, 'worker.js'), ...wordsFor(file)], cwd, env);
const theirs = (peer, file, limit = 1e6) =>
  measure([PEER_PYTHON, path.join(__dirname, 'worker.py'), peer, ...wordsFor(file), `${limit}`]);
const typical = runs => ({
  ms: median(runs.map(each => each.ms)),
  memory: median(runs.map(each => each.memory))
});

/** The files of a folder, or the file itself. */
function filesOf(file) {
  const full = path.join(FOLDER, file);
  if (!fs.statSync(full).isDirectory()) return [full];
  return fs.readdirSync(full).map(name => path.join(full, name));
}

/** The time to open a kept folder that has one more file. */
function withNewFile(folder, env) {
  const [first] = filesOf(folder);
  const added = path.join(path.dirname(first), `new-${path.basename(first)}`);
  fs.copyFileSync(first, added);
  try {
    return ours(folder, env).ms;
  } finally {
    fs.rmSync(added);
  }
}

/** Every peer runs once, until it is slower than an earlier one. The fastest then takes turns with LiQuer. */
function compare(file, cache) {
  const tried = [];
  for (const peer of PEERS) {
    const result = theirs(peer, file, Math.min(1e6, ...tried.map(({ ms }) => ms)));
    if (!result.refusal) tried.push({ peer, ...result });
  }
  const fastest = tried.reduce((best, result) => (result.ms < best.ms ? result : best));
  const { peer } = fastest;
  const rounds = Array.from({ length: ROUNDS }, (_, round) => [
    ours(file, NO_CACHE),
    round === 0 ? fastest : theirs(peer, file)
  ]);
  const kept = { LIQUER_CACHE_DIR: cache };
  const [, again] = [ours(file, kept), ours(file, kept)];
  const spelt = result => result.answer.map(number => number.toPrecision(9));
  for (const result of [...tried, again])
    assert.deepEqual(
      spelt(result),
      spelt(rounds[0][0]),
      `${result.peer ?? 'The cache'} on ${file}`
    );
  const [liquer, best] = [0, 1].map(side => typical(rounds.map(round => round[side])));
  return {
    file,
    peer,
    liquer,
    best,
    time: liquer.ms / best.ms,
    memory: liquer.memory / best.memory,
    again: again.ms,
    grown: filesOf(file).length > 1 ? withNewFile(file, kept) : undefined
  };
}

function tenfold() {
  const large = fs.mkdtempSync(path.join(FOLDER, 'large-'));
  try {
    make(large, '10');
    const env = { ...NO_CACHE, LIQUER_MEMORY_LIMIT: '1GB' };
    const rows = Object.keys(FILES)
      .slice(0, 4)
      .map(file => {
        // In turns, so that a change in the machine's speed touches both sizes.
        const rounds = [0, 1, 2].map(() => [ours(file, env), ours(file, env, large)]);
        const [usual, { ms, memory }] = [0, 1].map(side =>
          typical(rounds.map(round => round[side]))
        );
        return [FILES[file][0], verdict(ms / usual.ms, 12), short(memory)];
      });
    console.log();
    printTable(['At ten times the size', 'Time grows', 'Peak memory (MB)'], rows);
  } finally {
    fs.rmSync(large, { recursive: true });
  }
}

module.exports = function files({ isLarge }) {
  prepareFiles();
  prepareShapes();
  const cache = fs.mkdtempSync(path.join(FOLDER, 'cache-'));
  const results = Object.keys(FILES).map(file => compare(file, cache));
  fs.rmSync(cache, { recursive: true });
  printTable(
    [
      'File',
      'MB',
      'LiQuer (ms)',
      'Fastest peer (ms)',
      'Time over it',
      'Memory over it',
      'Opened again (ms)',
      'With a new file (ms)'
    ],
    results.map(({ file, peer, liquer, best, time, memory, again, grown }) => [
      FILES[file][0],
      Math.round(filesOf(file).reduce((sum, each) => sum + fs.statSync(each).size, 0) / 1e6),
      short(liquer.ms),
      `${peer} ${short(best.ms)}`,
      ratio(time),
      ratio(memory),
      short(again),
      grown ? short(grown) : ''
    ])
  );
  const times = results.map(result => result.time);
  console.log(
    `Time: geometric mean ${verdict(geometricMean(times), 1.25)}, worst ${verdict(Math.max(...times), 2.5)}.`
  );
  console.log(`Memory: worst ${verdict(Math.max(...results.map(result => result.memory)), 1.5)}.`);
  if (isLarge) tenfold();
};
