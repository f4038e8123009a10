// Kills a process 100 times while it writes, and checks that every key holds an old or a new value.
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

async function main() {
  require('./lib/build').build();
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-crash-'));
  process.on('exit', () => fs.rmSync(cwd, { recursive: true, force: true }));
  fs.writeFileSync(path.join(cwd, 'recipes.yaml'), 'RECIPES:\n  - letters/made.txt\n');
  const isWhole = text => text === text[0].repeat(SIZE);
  for (let kill = 0; kill < KILLS; kill++) {
    const child = fork(__filename, [cwd]);
    await once(child, 'message', { signal: AbortSignal.timeout(60_000) });
    await sleep(kill * 1.5);
    child.kill('SIGKILL');
    await once(child, 'exit');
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
}

if (process.send) writeForever(process.argv[2]);
else main();
