// The ten group-by questions of the H2O db-benchmark, on 10 million rows.
const assert = require('node:assert');
const path = require('node:path');
const { run, step } = require('../../scripts/lib/run');
const {
  FOLDER,
  PEER_PYTHON,
  geometricMean,
  measure,
  printTable,
  ratio,
  short,
  verdict
} = require('../measure');

const TARGET = 1.2;

const script = path.join(__dirname, 'worker.py');

function writeGroupByTable() {
  step(
    'Group-by table',
    { stamp: 'build/bench/.questions', inputs: ['bench/questions/worker.py'] },
    () => run(PEER_PYTHON, [script, 'write', path.join(FOLDER, 'groupby.csv'), '10000000'])
  );
}

module.exports = function questions() {
  writeGroupByTable();
  const ours = measure([process.execPath, path.join(__dirname, 'worker.js')]);
  const polars = measure([PEER_PYTHON, script, 'polars']);
  const rows = Object.entries(ours).map(([question, { liquer, sorted, unsorted }], index) => {
    for (const peer of [sorted, unsorted, polars[index]])
      assert.deepEqual(
        ...[peer, liquer].map(({ answer }) => answer.map(number => number.toPrecision(9))),
        question
      );
    return {
      question,
      ms: liquer.ms,
      peers: [sorted, unsorted, polars[index]].map(({ ms }) => liquer.ms / ms)
    };
  });
  printTable(
    [
      'Question',
      'LiQuer (ms)',
      'Over SQL, in the same order',
      'Over SQL, in any order',
      'Over Polars, in any order'
    ],
    rows.map(({ question, ms, peers }) => [
      `\`${question.replaceAll('|', '\\|')}\``,
      short(ms),
      ...peers.map(ratio)
    ])
  );
  ['SQL in the same order', 'SQL in any order', 'Polars'].forEach((peer, index) => {
    const ratios = rows.map(row => row.peers[index]);
    const show = index < 2 ? number => verdict(number, TARGET) : ratio;
    console.log(
      `Over ${peer}: geometric mean ${show(geometricMean(ratios))}, worst ${show(Math.max(...ratios))}.`
    );
  });
};
module.exports.writeGroupByTable = writeGroupByTable;
