// The folder of converted files is on a file system of 100 MB, apart from the temporary folder.
const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const lq = require('../../lib');
const { kept, leaveRoom } = require('../lib/large-table');

const ROWS = 1_500_000;

module.exports = async () => {
  // The columns take twice the file's 18 MB, so the disk can fill after the load has begun.
  const rows = Array.from({ length: ROWS }, (_, row) => `${row},1,2\n`);
  fs.writeFileSync('big.csv', `n,a,b\n${rows.join('')}`);
  const open = async () => (await lq.createEngine().evaluate('from big.csv')).get();
  const check = async frame =>
    assert.deepEqual(await (await frame.query('summarize n = sum(n)')).rows(), [
      { n: (ROWS * (ROWS - 1)) / 2 }
    ]);

  for (const [when, room] of Object.entries({ 'is full': 0, 'fills during a load': 20e6 })) {
    leaveRoom('cache', room);
    await check(await open());
    assert.deepEqual(kept(), []);
    console.log(`✓ A cache folder that ${when} costs only time`);
  }
  fs.rmSync('cache/filler');
  await open();
  assert.equal(kept().length, 2);
  const reopened = await open();
  await lq.createEngine().evaluate('clean_cache');
  await check(reopened);
  console.log('✓ With room, the file is kept, and its dataframe outlives the entry');

  await open();
  execFileSync('mount', ['-o', 'remount,bind,ro', 'cache']);
  await check(await open());
  fs.appendFileSync('big.csv', '0,1,2\n');
  await check(await open());
  await lq.createEngine().evaluate('clean_cache');
  assert.equal(kept().length, 2);
  console.log('✓ A cache folder that turns read-only costs only time');
};
