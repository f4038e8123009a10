// How soon a table's rows, count and summaries follow a brush on a histogram, on 10 million rows.
const path = require('node:path');
const { measure, printTable, ratio, short } = require('../measure');
const { writeGroupByTable } = require('../questions');

const TARGET_MS = 200;

module.exports = function brushing() {
  writeGroupByTable();
  const { cases, load } = measure([process.execPath, path.join(__dirname, 'worker.js')]);
  printTable(
    ['Case', 'LiQuer (ms)', 'DuckDB SQL (ms)', 'Over it', `Within ${TARGET_MS} ms`],
    cases.map(({ name, liquer, sql }) => [
      name,
      short(liquer),
      sql ? short(sql) : '',
      sql ? ratio(liquer / sql) : '',
      sql ? (liquer <= TARGET_MS ? 'met' : 'MISSED') : ''
    ])
  );
  console.log(`The load average was ${load.toFixed(1)}.`);
};
