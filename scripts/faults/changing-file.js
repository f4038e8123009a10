// A file changes while it is read. That must never give a mixture, and the next read must be right.
const assert = require('node:assert');
const fs = require('node:fs');
const { FORMATS, assertEdition, open, writeEdition } = require('../lib/large-table');

const CHANGES = {
  deleted: file => fs.rmSync(file),
  emptied: file => fs.truncateSync(file),
  halved: file => fs.truncateSync(file, fs.statSync(file).size >> 1),
  rewritten: (file, format) => fs.writeFileSync(file, fs.readFileSync(`2.${format}`)),
  // The same inode with more bytes, as if it had only grown.
  'rewritten longer': (file, format) => fs.writeFileSync(file, fs.readFileSync(`33.${format}`)),
  replaced(file, format) {
    fs.copyFileSync(`2.${format}`, 'next');
    fs.renameSync('next', file);
  }
};

/** Make the change when the reader first reports that it has got somewhere. */
function openDuring(file, change) {
  let isChanged = false;
  const onProgress = ({ done, message = '' }) => {
    if (isChanged || !(done > 0 || message.endsWith(' rows'))) return;
    isChanged = true;
    change();
  };
  return open(file, { onProgress }).finally(() => assert(isChanged, `${file} made no report`));
}

module.exports = async () => {
  for (const edition of [1, 2, 33]) await writeEdition(edition);
  for (const format of FORMATS) {
    const file = `big.${format}`;
    for (const [how, change] of Object.entries(CHANGES)) {
      fs.copyFileSync(`1.${format}`, file);
      await assert.rejects(
        openDuring(file, () => change(file, format)),
        { message: /big\.[\w.]+ changed while it was read/ },
        `${file} was ${how}`
      );
    }
    await assertEdition(await open(file), 2, `after ${file} was replaced`);
    console.log(`✓ ${format}: ${Object.keys(CHANGES).join(', ')}`);
  }

  fs.copyFileSync('1.csv', 'log.csv');
  const grown = await openDuring('log.csv', () => fs.appendFileSync('log.csv', '1,1,a\n'));
  assert.match(grown.warnings.join(), /grew while it was read/);
  await assertEdition(grown, 1, 'as it grows');
  assert.equal(await (await open('log.csv')).get().count(), (await grown.get().count()) + 1);
  console.log('✓ A log that grows gives its earlier rows with a warning, and those are not kept');
};
