// Kills a process while it converts a file. The next must read it rightly, and clear up after it.
const assert = require('node:assert');
const { once } = require('node:events');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { FORMATS, assertEdition, kept, open, writeEdition } = require('../lib/large-table');
const { fraction, startChild } = require('./child');

const killsOf = format => (format === 'csv' ? 20 : 7);

const editionOf = format =>
  fs.statSync(`big.${format}`).ino === fs.statSync(`1.${format}`).ino ? 1 : 2;

/** Editions take turns under one name, so an answer from the one before shows. */
function install(edition, format) {
  fs.rmSync('next', { force: true });
  fs.linkSync(`${edition}.${format}`, 'next');
  fs.renameSync('next', `big.${format}`);
}

async function checkThenConvertForever(format) {
  await assertEdition(await open(`big.${format}`), editionOf(format), `after a kill in ${format}`);
  process.send('checked');
  await once(process, 'message');
  for (;;) {
    install(3 - editionOf(format), format);
    await open(`big.${format}`);
  }
}

const leftovers = () => [...fs.readdirSync('temp'), ...kept('.draft')];

module.exports = async () => {
  for (const edition of [1, 2]) await writeEdition(edition);
  const own = leftovers();
  let [kills, withDrafts] = [0, 0];
  for (const format of FORMATS) {
    install(1, format);
    const started = performance.now();
    await open(`big.${format}`);
    const conversionMs = performance.now() - started;
    for (let turn = 0; ; turn++) {
      const left = leftovers().filter(name => !own.includes(name));
      const child = startChild(__filename, format);
      await child.said;
      const stayed = leftovers().filter(name => left.includes(name));
      assert.deepEqual(stayed, [], `A killed process's files stayed, in ${format}`);
      if (turn === killsOf(format)) {
        await child.kill();
        break;
      }
      child.tell('go');
      await sleep(1.5 * conversionMs * fraction(++kills));
      await child.kill();
      if (kept('.draft').length > 0) withDrafts++;
    }
    console.log(`✓ ${format}: right after each of ${killsOf(format)} kills, and nothing piled up`);
  }
  assert(withDrafts > 0, 'No kill came while columns were written');
  // One entry for each name that was read, of two files each.
  assert(kept().length <= 2 * (FORMATS.length + 2), `Entries have piled up: ${kept()}`);
  console.log(`✓ ${withDrafts} of ${kills} kills left half a table in the cache folder`);
};

if (require.main === module) checkThenConvertForever(process.argv[2]);
