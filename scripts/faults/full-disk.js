// Runs on a file system of 2 MB, which is both the working and the temporary folder.
const assert = require('node:assert');
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const lq = require('../../lib');

function fillDisk() {
  assert.throws(() => fs.writeFileSync('filler', Buffer.alloc(4e6)), { code: 'ENOSPC' });
}

module.exports = async () => {
  const cwd = process.cwd();
  const text = `k,n\n${'a,1\n'.repeat(600_000)}`;
  const engine = lq.createEngine({ cwd, cache: new lq.FileCache('cache') });
  engine.firstCommand(size => 'x'.repeat(size), { name: 'text' });
  fs.writeFileSync('a.csv.gz', gzipSync(text));
  fs.writeFileSync('b.csv', text.slice(0, 400_000));
  fs.writeFileSync('c.csv', text.slice(0, 40_000));
  fs.writeFileSync('recipes.yaml', 'RECIPES:\n  - text-70000/made.txt\n');
  await engine.evaluateAndSave('text-3', { file: 'file.txt', key: 'key.txt' });
  const names = () => fs.readdirSync('.', { recursive: true }).filter(name => /\.tmp$/.test(name));
  const bytesOf = async query => (await (await engine.evaluate(query)).serialize()).bytes();

  await engine.evaluate('df_from-b.csv');

  fillDisk();
  for (const [what, work] of Object.entries({
    'saving a file': () => engine.evaluateAndSave('text-90000', { file: 'file.txt' }),
    'writing a key': () => engine.evaluateAndSave('text-90000', { key: 'key.txt' }),
    'making a recipe': () => bytesOf('-R/made.txt'),
    unpacking: () => bytesOf('df_from-a.csv.gz'),
    'loading CSV': () => engine.evaluate('df_from-c.csv'),
    'writing CSV': () => bytesOf('df_from-b.csv'),
    'writing Parquet': () => bytesOf('df_from-b.csv/b.parquet')
  })) {
    const message = await work().then(
      () => assert.fail(`${what} reported no fault`),
      error => error.message
    );
    console.log(`✓ ${what}: ${message.split('\n')[0]}`);
    assert.match(message, /no space left|disk is full/i);
  }
  const uncached = await engine.evaluate('text-80000');
  assert.match(uncached.warnings.join(), /could not be cached/);
  assert.equal(uncached.get().length, 80_000);
  assert.deepEqual(names(), []);
  for (const name of ['file.txt', 'key.txt']) assert.equal(fs.readFileSync(name, 'utf8'), 'xxx');

  fs.rmSync('filler');
  assert.equal((await bytesOf('-R/made.txt')).length, 70_000);
  assert.equal((await bytesOf('df_from-b.csv')).length, 400_000);
  assert.equal((await bytesOf('df_from-c.csv')).length, 40_000);
  console.log('✓ Old values stayed whole, and all works again once there is room');
};
