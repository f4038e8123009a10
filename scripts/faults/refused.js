const assert = require('node:assert');
const lq = require('../../lib');

const QUICK_SECONDS = 10;

const numbers = count => `sql-${lq.encodeToken(`select range as n, 1 as m from range(${count})`)}`;

const bytesOf = async (query, engine = lq.createEngine()) =>
  (await (await engine.evaluate(query)).serialize()).bytes();

async function refused(what, reason, work) {
  const start = performance.now();
  await assert.rejects(work, { message: reason }, what);
  const seconds = (performance.now() - start) / 1000;
  console.log(`✓ ${what}: ${seconds.toFixed(1)} s`);
  assert(seconds < QUICK_SECONDS, 'That is too slow');
}

module.exports = { bytesOf, numbers, refused };
