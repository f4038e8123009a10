// The temporary folder, of 150 MB, fills at each stage of a conversion. Nothing is kept meanwhile.
const assert = require('node:assert');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { FORMATS, assertEdition, leaveRoom, open, writeEdition } = require('../lib/large-table');

/** The columns take 18 MB, and so does what is unpacked or exported before them. */
const roomsFor = format => (/^(csv|jsonl)$/.test(format) ? [0, 9e6] : [0, 9e6, 27e6]);

const scratchFiles = () => fs.readdirSync('temp', { recursive: true });

module.exports = async () => {
  process.env.LIQUER_CACHE_DIR = '';
  await writeEdition(1);
  for (const format of FORMATS) {
    for (const room of roomsFor(format)) {
      leaveRoom('temp', room);
      const before = scratchFiles();
      await assert.rejects(
        open(`1.${format}`),
        { message: /1\.[\w.]+.* \S+\/temp: .*no space left/ },
        `${format} with ${room} bytes free`
      );
      // Some are deleted in the background.
      for (let waits = 0; scratchFiles().some(name => !before.includes(name)); waits++) {
        assert(waits < 100, `${format} with ${room} bytes free left files`);
        await sleep(20);
      }
    }
    console.log(`✓ ${format}: the error names the file and the folder, and no room stays taken`);
  }
  fs.rmSync('temp/filler');
  for (const format of FORMATS) await assertEdition(await open(`1.${format}`), 1, 'with room');
  console.log('✓ Each is read rightly once there is room');
};
