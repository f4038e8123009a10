// How soon a table's rows, count and summaries follow a brush on a histogram, on 10 million rows.
const path = require('node:path');
const { measure, printTable, ratio, short } = require('../measure');
const { writeGroupByTable } = require('../questions');

const TARGET_MS = 200;

module.exports = function brushing() {
  writeGroupByTable();
  const { cases, load } = measure([process.execPath, path.join(__dirname, 'worker.js')]);
  printTable(
    [
      'Case',
      'LiQuer (ms)',
      'Its CPU (ms)',
      'SQL (ms)',
      'Its CPU (ms)',
      'Time over SQL',
      `Within ${TARGET_MS} ms`
    ],
    cases.map(({ name, liquer, sql }) => [
      name,
      short(liquer.ms),
      short(liquer.cpu),
      ...(sql
        ? [
            short(sql.ms),
            short(sql.cpu),
            ratio(liquer.ms / sql.ms),
            liquer.ms <= TARGET_MS ? 'met' : 'MISSED'
          ]
        : ['', '', '', ''])
    ])
  );
  console.log(`The load average was ${load.toFixed(1)}.`);
};
