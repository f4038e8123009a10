// LiQuer in a Python notebook, timed through a real ipykernel.
const path = require('node:path');
const { ROOT } = require('../../scripts/lib/run');
const { FOLDER, PEER_PYTHON, measure, median, printTable, short, verdict } = require('../measure');

const ROUNDS = 5;

module.exports = function python() {
  const rounds = Array.from({ length: ROUNDS }, () =>
    measure([PEER_PYTHON, path.join(__dirname, 'worker.py')], FOLDER, {
      PYTHONPATH: path.join(ROOT, 'python'),
      LIQUER_CACHE_DIR: ''
    })
  );
  const typical = name => median(rounds.map(round => round[name]));
  const row = (title, name, yardstick, ms, most) => [
    title,
    short(typical(name)),
    `${yardstick} ${short(ms)}`,
    verdict(typical(name) / ms, most)
  ];
  printTable(
    ['In a Python notebook', 'LiQuer (ms)', 'Against (ms)', 'Time over it'],
    [
      row('`%load_ext` and the first `%lq`', 'first', 'Target', 1000, 1),
      row('A cached `%lq`', 'cached', 'Target', 15, 1),
      row('1M × 10 from pandas', 'in', '`to_parquet`', typical('to_parquet'), 2),
      row('1M × 10 to pandas', 'out', '`to_parquet`', typical('to_parquet'), 2)
    ]
  );
};
