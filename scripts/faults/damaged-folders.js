// The cache folder and the temporary folder are damaged or cleaned under a running process.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const lq = require('../../lib');
const { assertEdition, kept, open, writeEdition } = require('../lib/large-table');

const DAMAGES = {
  deleted: file => fs.rmSync(file),
  emptied: file => fs.truncateSync(file),
  halved: file => fs.truncateSync(file, fs.statSync(file).size >> 1),
  'written to'(file) {
    const bytes = fs.readFileSync(file);
    fs.writeFileSync(file, bytes.fill('y', bytes.length >> 1, (bytes.length >> 1) + 20));
  },
  'made a folder': file => (fs.rmSync(file), fs.mkdirSync(file))
};

const remove = name => fs.rmSync(name, { recursive: true, force: true });

async function withNoTemporaryFolder() {
  const engine = lq.createEngine();
  remove('temp');
  await assert.rejects(engine.evaluate('sql select 1 as n'), {
    message: /temporary folder .*\/temp\b(?!\/).*TMPDIR/
  });
  fs.mkdirSync('temp');
  assert.deepEqual(await (await engine.evaluate('sql select 1 as n')).get().rows(), [{ n: 1 }]);
  console.log('✓ A temporary folder that is missing is named, and used once it is there');
}

async function withDamagedEntries() {
  for (const ending of ['.entry', '.parquet']) {
    for (const [how, damage] of Object.entries(DAMAGES)) {
      remove('cache');
      const before = await open('1.csv');
      damage(path.join('cache/tables', kept(ending)[0]));
      await assertEdition(before, 1, `that was open when its ${ending} was ${how}`);
      await assertEdition(await open('1.csv'), 1, `after its ${ending} was ${how}`);
      assert.deepEqual(kept('.draft'), []);
    }
    console.log(`✓ A kept ${ending} file: ${Object.keys(DAMAGES).join(', ')}`);
  }
  remove('cache');
  let isRemoved = false;
  const onProgress = ({ done }) => done > 0 && !isRemoved && (remove('cache'), (isRemoved = true));
  await assertEdition(await open('1.csv', { onProgress }), 1, 'after the cache folder went');
  assert(isRemoved);
  console.log('✓ The cache folder is deleted during a conversion');
}

/** Systems delete temporary files after some days, which a kernel may well outlive. */
async function withTemporaryFilesCleaned() {
  fs.writeFileSync('small.csv', 'n\n1\n');
  const engine = lq.createEngine();
  const small = async () => (await engine.evaluate('from small.csv')).get().rows();
  for (const folder of [process.env.LIQUER_CACHE_DIR, '']) {
    process.env.LIQUER_CACHE_DIR = folder;
    fs.appendFileSync('small.csv', '\n');
    const large = await open('1.csv');
    await small();
    for (let days = 0; days < 2; days++) {
      fs.readdirSync('temp').forEach(name => remove(`temp/${name}`));
      assert.deepEqual(await small(), [{ n: 1 }]);
      await assertEdition(large, 1, 'after the temporary folder was cleaned');
    }
  }
  console.log('✓ Tables are read again after the temporary folder is cleaned');
}

module.exports = async () => {
  await withNoTemporaryFolder();
  await writeEdition(1, []);
  await withDamagedEntries();
  await withTemporaryFilesCleaned();
};
