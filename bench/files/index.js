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
const { make, prepareFiles } = require('./prepare');

const ROUNDS = 5;
const ORDERS = ['country', 'amount'];
/** What each file is, and the key and value of its group mean. */
const FILES = {
  'flights.csv': ['nycflights13 six times', 'carrier', 'dep_delay'],
  'lineitem.csv': ['TPC-H lineitem', 'l_shipmode', 'l_quantity'],
  'h2o.csv': ['H2O group-by table', 'id1', 'v3'],
  'orders.csv': ['1 million orders', ...ORDERS],
  'cut.csv': ['The same, with its last row cut short', ...ORDERS],
  'orders.csv.gz': ['The same, gzipped', ...ORDERS],
  'orders.jsonl': ['300,000 of them as JSON lines', ...ORDERS],
  'orders.xlsx': ['100,000 of them as xlsx', ...ORDERS]
};
const PEERS = ['pandas', 'pandas with pyarrow', 'Polars', 'DuckDB'];
const NO_CACHE = { LIQUER_CACHE_DIR: '' };

const wordsFor = file => [file, ...FILES[file].slice(1)];
const ours = (file, env, cwd) =>
  measure([process.execPath, path.join(__dirname, 'worker.js'), ...wordsFor(file)], cwd, env);
const theirs = (peer, file) =>
  measure([PEER_PYTHON, path.join(__dirname, 'worker.py'), peer, ...wordsFor(file)]);
const typical = runs => ({
  ms: median(runs.map(each => each.ms)),
  memory: median(runs.map(each => each.memory))
});

/** Every peer runs once. The fastest then takes turns with LiQuer. */
function compare(file, cache) {
  const tried = PEERS.map(peer => ({ peer, ...theirs(peer, file) })).filter(
    result => !result.refusal
  );
  const { peer } = tried.reduce((best, result) => (result.ms < best.ms ? result : best));
  const rounds = Array.from({ length: ROUNDS }, () => [ours(file, NO_CACHE), theirs(peer, file)]);
  const [, ...again] = Array.from({ length: 4 }, () => ours(file, { LIQUER_CACHE_DIR: cache }));
  const spelt = result => result.answer.map(number => number.toPrecision(9));
  for (const result of [...tried, ...again])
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
    again: typical(again).ms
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
      'Opened again (ms)'
    ],
    results.map(({ file, peer, liquer, best, time, memory, again }) => [
      FILES[file][0],
      Math.round(fs.statSync(path.join(FOLDER, file)).size / 1e6),
      short(liquer.ms),
      `${peer} ${short(best.ms)}`,
      ratio(time),
      ratio(memory),
      short(again)
    ])
  );
  const times = results.map(result => result.time);
  console.log(
    `Time: geometric mean ${verdict(geometricMean(times), 1.25)}, worst ${verdict(Math.max(...times), 2.5)}.`
  );
  console.log(`Memory: worst ${verdict(Math.max(...results.map(result => result.memory)), 1.5)}.`);
  if (isLarge) tenfold();
};
