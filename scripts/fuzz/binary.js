// Our decompressors and the Arrow reader must read other libraries' files exactly, and meet seeded
// damage to those files with an error of ours: never a crash, a hang or unbounded memory.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Worker } = require('node:worker_threads');
const fc = require('fast-check');
const { Content, DataFrame, LiquerError } = require('../../lib');
const { DatabaseError } = require('../../lib/dataframe/database-errors');
const { codecOf } = require('../../lib/formats/packing/codecs');
const { DecodeError } = require('../../lib/formats/packing/errors');
const { scratchPath } = require('../../lib/runtime/files/scratch');
const { PYTHON, installPython } = require('../lib/jupyter');
const { run } = require('../lib/run');

const MAX_CASE_MS = 20_000;
const MAX_MEMORY_BYTES = 2e9;
/** Damage can make a file unpack to far more. Reading stops there, as a reader's limit would. */
const MAX_UNPACKED_BYTES = 50e6;

/** On a thread of its own, since WebAssembly that loops would block a timer of this one. */
const WATCHDOG = `
let [label, since] = ['', Date.now()];
require('node:worker_threads').parentPort.on('message', text => ([label, since] = [text, Date.now()]));
setInterval(() => {
  if (Date.now() - since < ${MAX_CASE_MS} && process.memoryUsage.rss() < ${MAX_MEMORY_BYTES}) return;
  require('node:fs').writeSync(2, '✗ ' + label + ': too much time or memory\\n');
  process.kill(process.pid, 'SIGKILL');
}, 100);`;

const DAMAGE = {
  'a flipped bit': (bytes, at, seed) => bytes.fill(bytes[at] ^ (1 << (seed % 8)), at, at + 1),
  'a changed byte': (bytes, at, seed) => bytes.fill(seed % 256, at, at + 1),
  'a large number': (bytes, at) => bytes.fill(0xff, at, Math.min(at + 4, bytes.length)),
  zeros: (bytes, at) => bytes.fill(0, at, Math.min(at + 8, bytes.length)),
  'a lost stretch': (bytes, at, seed) =>
    Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + (seed % 64))]),
  'a cut': (bytes, at) => bytes.subarray(0, at)
};

/** Undefined if the bytes are no longer known as compressed, or unpack to too much. */
async function unpack(bytes) {
  const content = Content.fromBytes(bytes, 'sample');
  const codec = codecOf(content);
  if (!codec) return undefined;
  const pieces = [];
  let size = 0;
  for await (const piece of codec({ content, start: 0, end: bytes.length })) {
    if ((size += piece.length) > MAX_UNPACKED_BYTES) return undefined;
    pieces.push(Buffer.from(piece));
  }
  return Buffer.concat(pieces);
}

const rowsOf = async (bytes, format) =>
  (await DataFrame.read(Content.fromBytes(bytes, `sample.${format}`), { format })).rows();

/** With `hasChecksum`, damage that gives no error must not have changed a byte. */
const compression = hasChecksum => ({
  async intact(bytes, beside) {
    assert.ok((await unpack(bytes)).equals(beside('raw')), 'other bytes came out');
  },
  async damaged(bytes, beside) {
    const data = await unpack(bytes);
    // A file that is cut between two streams is a valid, shorter one.
    if (hasChecksum && data)
      assert.ok(data.equals(beside('raw').subarray(0, data.length)), 'damage went unnoticed');
  }
});

const FORMATS = {
  // pyarrow writes Zstandard with no checksum.
  zst: compression(false),
  xz: compression(true),
  bz2: compression(true),
  arrow: {
    async intact(bytes, beside) {
      const expected = await rowsOf(beside('parquet'), 'parquet');
      const flat = row => Object.fromEntries(Object.keys(expected[0]).map(key => [key, row[key]]));
      assert.deepEqual((await rowsOf(bytes, 'arrow')).map(flat), expected);
    },
    damaged: bytes => rowsOf(bytes, 'arrow')
  }
};

/** An error from DuckDB would mean that the reader passed damage on. */
const isRefusal = error =>
  error instanceof DecodeError ||
  (error instanceof LiquerError && !(error instanceof DatabaseError));

async function fuzzFormat(ending, folder, cases, watchdog) {
  const { intact, damaged } = FORMATS[ending];
  const names = fs.readdirSync(folder).filter(name => name.endsWith(`.${ending}`));
  const read = (name, other) => fs.readFileSync(path.join(folder, `${parseInt(name)}.${other}`));
  const faults = [];
  const attempt = (label, work) => {
    watchdog.postMessage(label);
    return work().catch(error => faults.push(`✗ ${label}: ${error}`));
  };
  for (const name of names)
    await attempt(name, () => intact(read(name, ending), other => read(name, other)));
  const change = fc.record({
    name: fc.constantFrom(...names),
    kind: fc.constantFrom(...Object.keys(DAMAGE)),
    // Half of the damage goes to the start, where the headers are.
    reach: fc.constantFrom(1000, Infinity),
    seed: fc.nat()
  });
  const changes = fc.sample(change, { seed: 1, numRuns: cases, unbiased: true });
  let refused = 0;
  for (const { name, kind, reach, seed } of changes) {
    const bytes = read(name, ending);
    const at = (seed >> 8) % Math.min(reach, bytes.length);
    await attempt(`${name} with ${kind} at byte ${at} (${seed})`, () =>
      damaged(DAMAGE[kind](bytes, at, seed), other => read(name, other)).catch(error => {
        if (!isRefusal(error)) throw error;
        refused++;
      })
    );
  }
  const summary = `✓ ${ending}: ${names.length} files read, ${refused} of ${cases} damaged ones refused`;
  console.log(faults.length > 0 ? faults.join('\n') : summary);
  if (faults.length > 0) process.exitCode = 1;
}

async function fuzzBinaryFormats(cases) {
  installPython({ forTests: true });
  const folder = scratchPath();
  fs.mkdirSync(folder);
  run(PYTHON, [path.join(__dirname, 'samples.py'), folder]);
  const watchdog = new Worker(WATCHDOG, { eval: true });
  for (const ending of Object.keys(FORMATS)) await fuzzFormat(ending, folder, cases, watchdog);
  await watchdog.terminate();
}

module.exports = { fuzzBinaryFormats };
