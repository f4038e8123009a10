// Everyday work on a file of prices, the engine's own cost, and the kernel.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { run, step } = require('../../scripts/lib/run');
const { FOLDER, PEER_PYTHON, measure, short } = require('../measure');
const { writePrices } = require('./prices');

const ROUNDS = 3;
const inNode = name => [process.execPath, path.join(__dirname, 'worker.js'), name];
const inPython = (...words) => [PEER_PYTHON, path.join(__dirname, 'worker.py'), ...words];

/** These two are close, so they run more often. */
const CLOSE = [
  ['LiQuer', inNode('liquer')],
  ['DuckDB', inNode('duckdb')]
];
const WORKERS = [
  ...CLOSE,
  ...CLOSE,
  ...CLOSE,
  ['Python LiQuer', inPython('python_liquer')],
  ['JupySQL', inPython('jupysql')],
  ['Polars', inPython('polars')],
  ['LiQuer', inPython('kernel', 'liquer', '%lq iov-1000')],
  ['tslab', inPython('kernel', 'tslab')],
  ['ipykernel', inPython('kernel', 'python3')]
];

/** Each figure's name, and how many times better than a peer LiQuer should be. */
const WORK = {
  cold: ['Cold: read, eq, group mean (ms)', { 'Python LiQuer': 4, DuckDB: 1 }],
  warm: ['Warm: a new filter value (ms)', { 'Python LiQuer': 30, JupySQL: 10 }],
  split: ['split_df, 40 groups (ms)', { 'Python LiQuer': 200 }],
  memory: ['Peak memory over these (MB)', { 'Python LiQuer': 2 }],
  hello: ['hello/greet, uncached (ms)', { 'Python LiQuer': 100 }],
  ready: ['Kernel ready (ms)', { tslab: 4 }],
  cell: ['A cell of `1+1` (ms)', { ipykernel: 1 }],
  query: ['A cell with a cached query (ms)', {}],
  page: ['A page of 3 million sorted rows, 95th percentile (ms)', {}]
};

function prepare() {
  step('Prices', { stamp: 'build/bench/.prices', inputs: ['bench/everyday/prices.js'] }, () => {
    writePrices(path.join(FOLDER, 'prices.csv'), 2e6);
  });
  run(process.execPath, ['bin/liquer.js', 'install', '--prefix', path.join(FOLDER, 'venv')], {
    quiet: true
  });
  const tslab = path.join(FOLDER, 'venv', 'share', 'jupyter', 'kernels', 'tslab');
  const argv = [
    process.execPath,
    require.resolve('tslab/bin/tslab'),
    'kernel',
    '--config-path',
    '{connection_file}'
  ];
  fs.mkdirSync(tslab, { recursive: true });
  fs.writeFileSync(
    path.join(tslab, 'kernel.json'),
    JSON.stringify({ argv, display_name: 'tslab', language: 'typescript' })
  );
}

module.exports = function everyday({ isLarge }) {
  prepare();
  const results = Array.from({ length: ROUNDS }, () =>
    WORKERS.map(([peer, command]) => ({ peer, ...measure(command) }))
  ).flat();
  for (const key of ['cold answer', 'warm answer', 'split answer']) {
    const spelt = result => result[key].map(number => number.toPrecision(9));
    for (const result of results.filter(result => result[key]))
      assert.deepEqual(spelt(result), spelt(results[0]), `${result.peer} gives another ${key}`);
  }
  const medianOf = (peer, key) => {
    const figures = results.flatMap(result => (result.peer === peer && result[key]) || []);
    return figures.sort((a, b) => a - b)[figures.length >> 1];
  };
  console.log(
    '| Work | LiQuer | Peers, and their figure over ours | Targets |\n| --- | --- | --- | --- |'
  );
  for (const [key, [title, targets]] of Object.entries(WORK)) {
    const ours = medianOf('LiQuer', key);
    const ratio = peer => medianOf(peer, key) / ours;
    const peers = [...new Set(WORKERS.map(([peer]) => peer))].filter(
      peer => peer !== 'LiQuer' && medianOf(peer, key)
    );
    const verdicts = Object.entries(targets).map(
      ([peer, least]) => `${least}× ${peer}: ${ratio(peer) >= least ? 'met' : '**missed**'}`
    );
    console.log(
      `| ${title} | ${short(ours)} | ${peers.map(peer => `${peer} ${short(medianOf(peer, key))} (${short(ratio(peer))}×)`).join(', ')} | ${verdicts.join('; ')} |`
    );
  }
  if (!isLarge) return;
  const large = fs.mkdtempSync(path.join(FOLDER, 'large-'));
  try {
    writePrices(path.join(large, 'prices.csv'), 20e6);
    const figures = measure(inNode('large'), large, { LIQUER_MEMORY_LIMIT: '1GB' });
    const growth = ['cold', 'warm', 'split'].map(
      key => `${key} ${short(figures[key] / medianOf('LiQuer', key))}×`
    );
    console.log(
      `\nAt 20 million rows and a 1 GB budget, time grows: ${growth.join(', ')}. Peak memory: ${short(figures.memory)} MB.`
    );
  } finally {
    fs.rmSync(large, { recursive: true });
  }
};
