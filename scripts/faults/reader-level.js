// Reads that succeed, fail or are cancelled must leave no descriptors, threads or files behind.
const assert = require('node:assert');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const v8 = require('node:v8');
const vm = require('node:vm');
const { FORMATS, kept, open, writeEdition } = require('../lib/large-table');

const ROUNDS = 3;

async function readInEveryWay(format) {
  const file = `1.${format}`;
  fs.utimesSync(file, new Date(), new Date());
  for (const reports of [1, 3]) {
    const controller = new AbortController();
    let seen = 0;
    const onProgress = ({ done, message = '' }) =>
      (done > 0 || message.endsWith(' rows')) && ++seen === reports && controller.abort();
    await assert.rejects(open(file, { signal: controller.signal, onProgress }), `${file} went on`);
  }
  // A damaged text may still be a table.
  await open(`damaged.${format}`).catch(error => assert.match(error.message, /damaged\./));
  await open(file);
  await open(file);
}

/** What is in use, once nothing more is freed. */
async function inUse() {
  v8.setFlagsFromString('--expose-gc');
  for (let last, now; ; last = now) {
    vm.runInNewContext('gc')();
    await sleep(300);
    now = {
      descriptors: fs.readdirSync('/dev/fd').length,
      threads: process.report.getReport().workers.length,
      files: fs.readdirSync('temp', { recursive: true }).length + kept('.draft').length
    };
    if (JSON.stringify(now) === JSON.stringify(last)) return now;
  }
}

module.exports = async () => {
  await writeEdition(1);
  for (const format of FORMATS) {
    const bytes = fs.readFileSync(`1.${format}`);
    const middle = bytes.length >> 1;
    fs.writeFileSync(`damaged.${format}`, bytes.fill('"{,\n', middle, middle + 9000));
  }
  let first;
  for (let round = 0; round < ROUNDS; round++) {
    for (const format of FORMATS) await readInEveryWay(format);
    const now = await inUse();
    console.log(`After round ${round + 1}: ${JSON.stringify(now)}`);
    for (const key in (first ??= now)) assert(now[key] <= first[key], `The ${key} kept growing`);
  }
};
