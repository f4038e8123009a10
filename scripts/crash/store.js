// Kills a process while it writes, and checks that every key holds an old or a new value.
const assert = require('node:assert');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const lq = require('../../lib');
const { startChild } = require('./child');

const KILLS = 100;
const SIZE = 2_000_000;

/** Every value is one letter, many times over, so a mixture or a part shows. */
function newEngine() {
  const engine = lq.createEngine({ cache: new lq.FileCache('.cache', { memoryBudget: 1 }) });
  engine.firstCommand(
    async context => fs.readFileSync(await context.dependOnFile('plain.txt'), 'utf8'),
    { name: 'letters', version: '1' }
  );
  return engine;
}

async function writeForever() {
  const engine = newEngine();
  for (let round = 0; ; round++) {
    await engine.store.write('plain.txt', 'abc'[round % 3].repeat(SIZE));
    await engine.evaluateAndSave('letters', { file: 'saved.txt' });
    await engine.store.read('made.txt');
    if (round === 0) process.send('writing');
  }
}

module.exports = async () => {
  fs.writeFileSync('recipes.yaml', 'RECIPES:\n  - letters/made.txt\n');
  const isWhole = text => text === text[0].repeat(SIZE);
  const drafts = () =>
    fs.readdirSync('.', { recursive: true }).filter(name => name.endsWith('.tmp'));
  for (let kill = 0; kill < KILLS; kill++) {
    const child = startChild(__filename);
    await child.said;
    await sleep(kill * 1.5);
    await child.kill();
    const texts = ['plain', 'made', 'saved'].map(name => fs.readFileSync(`${name}.txt`, 'utf8'));
    assert(texts.every(isWhole), `A file is torn after kill ${kill}`);
    const engine = newEngine();
    assert(
      (await engine.evaluate('letters')).get() === texts[0],
      `The cache is wrong after kill ${kill}`
    );
    assert(
      Buffer.from((await engine.store.read('made.txt')).bytes()).toString() === texts[0],
      `The recipe is stale after kill ${kill}`
    );
    assert(drafts().length <= 4, `Drafts have piled up after kill ${kill}: ${drafts()}`);
  }
  console.log(`✓ After each of ${KILLS} kills, the store, cache, recipe and saved file were whole`);
};

if (require.main === module) writeForever();
