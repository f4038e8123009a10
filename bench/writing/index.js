// Time to write a million loaded rows. On both sides, a file is on the disk when the clock stops.
const assert = require('node:assert');
const path = require('node:path');
const { prepareFiles } = require('../files/prepare');
const { FOLDER, PEER_PYTHON, measure, median, printTable, short, verdict } = require('../measure');

const ROUNDS = 5;
const FILE = 'orders.csv';
/** Each row's title, the peer's title and figure, and how many times that LiQuer may take. */
const WORK = {
  csv: ['CSV', "DuckDB's COPY", 'csv', 1.5],
  parquet: ['Parquet', "DuckDB's COPY", 'parquet', 1.5],
  jsonl: ['JSON lines', "DuckDB's COPY", 'jsonl', 1.5],
  arrow: ['Arrow', "DuckDB's COPY to Parquet", 'parquet', 3],
  rows: ['`rows()`', "DuckDB's `getRowObjectsJS`", 'rows', 0.4],
  xlsx: ['xlsx, one run', 'XlsxWriter', 'xlsx', 1]
};
const QUICK = Object.keys(WORK).filter(work => work !== 'xlsx');

const inNode = (side, works) =>
  measure([process.execPath, path.join(__dirname, 'worker.js'), side, FILE, ...works], FOLDER, {
    LIQUER_CACHE_DIR: ''
  });

module.exports = function writing() {
  prepareFiles();
  const rounds = Array.from({ length: ROUNDS }, () => [
    inNode('liquer', QUICK),
    inNode('duckdb', QUICK)
  ]);
  for (const [ours, theirs] of rounds)
    assert.equal(ours.answer, theirs.answer, 'DuckDB gives other rows');
  rounds.push([
    inNode('liquer', ['xlsx']),
    measure([PEER_PYTHON, path.join(__dirname, 'worker.py'), FILE])
  ]);
  const typical = (side, work) => median(rounds.flatMap(round => round[side][work]?.ms ?? []));
  printTable(
    ['1 million orders as', 'LiQuer (ms)', 'Peer (ms)', 'Time over it'],
    Object.entries(WORK).map(([work, [title, peer, peerWork, most]]) => {
      const [ours, theirs] = [typical(0, work), typical(1, peerWork)];
      return [title, short(ours), `${peer} ${short(theirs)}`, verdict(ours / theirs, most)];
    })
  );
};
