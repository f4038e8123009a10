// A thousand different queries, under a cache budget, must leave memory and scratch files level.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { writePrices } = require('../../bench/everyday/prices');
const lq = require('../../lib');
const { scratchPath } = require('../../lib/runtime/files/scratch');

const QUERIES = [
  n => `df_from-a.csv/eq-market-Market${n % 40}/gt-price-${n}/groupby_mean-price-commodity`,
  n => `df_from-a.csv/gt-price-${9000 + n}/sort-price/a.parquet`,
  n => `df_from-a.csv/lt-price-${n}/split_df-market`,
  n => `df_from-a.csv/sql-${lq.encodeToken(`from input where price > ${n}`)}/count`,
  n => `df_from-a.csv/lt-price-${n}/plotly_chart-histogram-price/a.json`,
  n => `let-a-${n}/df_from-a.csv.gz/count-market`
];
const MAX_GROWTH_MB = 100;

function scratchSize() {
  const folder = path.dirname(scratchPath());
  const sizeOf = name => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return fs.readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + sizeOf(name), 0);
}

module.exports = async () => {
  writePrices('a.csv', 100_000);
  fs.writeFileSync('a.csv.gz', gzipSync(fs.readFileSync('a.csv')));
  const engine = lq.createEngine({ cwd: process.cwd(), cache: new lq.MemoryCache(50e6) });
  const peaks = { memory: [0, 0, 0, 0], files: [0, 0, 0, 0] };
  for (let n = 0; n < 1000; n++) {
    await (await (await engine.evaluate(QUERIES[n % QUERIES.length](n))).serialize()).bytes();
    const now = { memory: process.memoryUsage.rss(), files: scratchSize() };
    const quarter = Math.floor(n / 250);
    for (const key in now) peaks[key][quarter] = Math.max(peaks[key][quarter], now[key] / 1e6);
  }
  for (const [key, quarters] of Object.entries(peaks)) {
    console.log(`Peak ${key} in each quarter: ${quarters.map(Math.round).join(', ')} MB`);
    assert(quarters[3] < quarters[1] + MAX_GROWTH_MB, `The ${key} kept growing`);
  }
};
