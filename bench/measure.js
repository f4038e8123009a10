// What the parts of the benchmark share.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { PYTHON, pythonIn, setUp } = require('../scripts/lib/jupyter');
const { ROOT, fail, run, step } = require('../scripts/lib/run');

const FOLDER = path.join(ROOT, 'build', 'bench');
const PEER_PYTHON = pythonIn(path.join(FOLDER, 'venv'));

function preparePeers() {
  setUp();
  step('Peers', { stamp: 'build/bench/.peers', inputs: ['bench/requirements.txt'] }, () => {
    run(PYTHON, ['-m', 'venv', path.join(FOLDER, 'venv')]);
    run(PEER_PYTHON, ['-m', 'pip', 'install', '--quiet', '-r', 'bench/requirements.txt']);
  });
}

/** Run a worker in a new process, and give the figures that it prints. */
function measure([program, ...words], cwd = FOLDER, more = {}) {
  // JupySQL would otherwise report its use over the network.
  const quiet = {
    PLOOMBER_STATS_ENABLED: 'false',
    PLOOMBER_VERSION_CHECK_DISABLED: 'true',
    PLOOMBER_HOME_DIR: FOLDER
  };
  const env = { ...process.env, ...quiet, JUPYTER_DATA_DIR: FOLDER, IPYTHONDIR: FOLDER, ...more };
  const { status, stdout, stderr } = spawnSync(program, words, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1e9
  });
  if (status !== 0) fail(`${words.join(' ')} failed:\n${stderr.slice(-2000)}`);
  return JSON.parse(stdout.split('\n').findLast(line => line.startsWith('{')));
}

const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];
const geometricMean = values =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const short = number => Number(number.toPrecision(2)).toLocaleString('en');
const ratio = number => `${number.toFixed(2)}×`;
const verdict = (number, most) =>
  `${ratio(number)} (at most ${most}: ${number <= most ? 'met' : 'MISSED'})`;

function printTable(header, rows) {
  for (const cells of [header, header.map(() => '---'), ...rows])
    console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

module.exports = {
  FOLDER,
  PEER_PYTHON,
  geometricMean,
  measure,
  median,
  preparePeers,
  printTable,
  ratio,
  short,
  verdict
};
