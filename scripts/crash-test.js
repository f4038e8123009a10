// Kills a process 100 times while it writes, and checks that every key holds an old or a new value.
// Then the same for a process that converts a large file and keeps it in the cache folder.
const assert = require('node:assert');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const KILLS = 100;
const SIZE = 2_000_000;

/** Every value is one letter, many times over, so a mixture or a part shows. */
function engineIn(cwd) {
  const lq = require('../lib');
  const engine = lq.createEngine({
    cwd,
    cache: new lq.FileCache(path.join(cwd, '.cache'), { memoryBudget: 1 })
  });
  engine.firstCommand(
    async context => fs.readFileSync(await context.dependOnFile('plain.txt'), 'utf8'),
    { name: 'letters', version: '1' }
  );
  return engine;
}

async function writeForever(cwd) {
  const engine = engineIn(cwd);
  for (let round = 0; ; round++) {
    await engine.store.write('plain.txt', 'abc'[round % 3].repeat(SIZE));
    await engine.evaluate('letters');
    await engine.store.read('made.txt');
    if (round === 0) process.send('writing');
  }
}

const ROWS = 100_000;
const NOTE = 'x'.repeat(170);

/** Over 16 MB. Every row has the same number, so an answer from an older file shows. */
function writeTable(cwd, number) {
  const rows = Array.from({ length: ROWS }, (_, row) => `${number},${NOTE}${row}\n`);
  fs.writeFileSync(path.join(cwd, 'big.draft'), `n,note\n${rows.join('')}`);
  fs.renameSync(path.join(cwd, 'big.draft'), path.join(cwd, 'big.csv'));
}

async function totalsIn(cwd) {
  const query = 'from big.csv | summarize n = sum(n), last = max(note)';
  return (await require('../lib').createEngine({ cwd }).evaluate(query)).get().rows();
}

async function convertForever(cwd) {
  for (let round = 0; ; round++) {
    await totalsIn(cwd);
    if (round === 0) process.send('writing');
    if (round % 2) await require('../lib').createEngine({ cwd }).evaluate('clean_cache');
    else fs.utimesSync(path.join(cwd, 'big.csv'), new Date(), new Date());
  }
}

async function killAfter(milliseconds, ...args) {
  // Its scratch files, which a killed process leaves, go with the rest.
  const child = fork(__filename, args, { env: { ...process.env, TMPDIR: args[1] } });
  await once(child, 'message', { signal: AbortSignal.timeout(60_000) });
  await sleep(milliseconds);
  child.kill('SIGKILL');
  await once(child, 'exit');
}

async function killConversions(cwd) {
  process.env.LIQUER_CACHE_DIR = path.join(cwd, 'kept');
  const tables = path.join(cwd, 'kept', 'tables');
  const isDraft = name => name.endsWith('.draft');
  for (let kill = 0; kill < KILLS; kill++) {
    writeTable(cwd, kill);
    await killAfter(kill * 3, 'convert', cwd);
    const expected = [{ n: kill * ROWS, last: `${NOTE}${ROWS - 1}` }];
    assert.deepEqual(await totalsIn(cwd), expected, `The table is wrong after kill ${kill}`);
  }
  // What a killed process leaves is removed by a later one, once it is old.
  for (let wait = 0; !fs.readdirSync(tables).some(isDraft); wait += 20) {
    assert(wait < 1000, 'No kill came while columns were written');
    await killAfter(wait, 'convert', cwd);
  }
  for (const name of fs.readdirSync(tables)) fs.utimesSync(path.join(tables, name), 0, 0);
  writeTable(cwd, 0);
  await totalsIn(cwd);
  assert.deepEqual(fs.readdirSync(tables).filter(isDraft), []);
  console.log(`After each of ${KILLS} kills, the converted file was whole and current.`);
}

async function main() {
  require('./lib/build').build();
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-crash-'));
  process.on('exit', () => fs.rmSync(cwd, { recursive: true, force: true }));
  fs.writeFileSync(path.join(cwd, 'recipes.yaml'), 'RECIPES:\n  - letters/made.txt\n');
  const isWhole = text => text === text[0].repeat(SIZE);
  for (let kill = 0; kill < KILLS; kill++) {
    await killAfter(kill * 1.5, 'write', cwd);
    const [plain, made] = ['plain.txt', 'made.txt'].map(name =>
      fs.readFileSync(path.join(cwd, name), 'utf8')
    );
    assert(isWhole(plain) && isWhole(made), `A file is torn after kill ${kill}`);
    const engine = engineIn(cwd);
    assert(
      (await engine.evaluate('letters')).get() === plain,
      `The cache is wrong after kill ${kill}`
    );
    assert(
      Buffer.from((await engine.store.read('made.txt')).bytes()).toString() === plain,
      `The recipe is stale after kill ${kill}`
    );
  }
  console.log(
    `After each of ${KILLS} kills, the store, the cache and the recipe were whole and current.`
  );
  await killConversions(cwd);
}

if (process.send)
  ({ write: writeForever, convert: convertForever })[process.argv[2]](process.argv[3]);
else main();
