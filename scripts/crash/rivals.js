// Processes convert the same files at once, in a cache folder with room for two of them. They evict
// and clean what the others have open, while further ones start and are killed.
const assert = require('node:assert');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const lq = require('../../lib');
const { assertEdition, kept, open, writeEdition } = require('../lib/large-table');
const { fraction, startChild } = require('./child');

const [RIVALS, ROUNDS, KILLS, BUDGET_MB] = [3, 12, 5, 45];
const FILES = ['1.csv', '2.csv', '1.csv.gz', '2.jsonl'];

async function compete(rounds) {
  // Its columns are in the scratch folder, which no other process may take for a dead one's.
  const small = (await open('small.csv')).get();
  process.send('started');
  let earlier;
  for (let round = 0; round < rounds; round++) {
    const file = FILES[round % FILES.length];
    const state = await open(file);
    assert.deepEqual(state.warnings, []);
    if (round % 5 === 4) await lq.createEngine().evaluate('clean_cache');
    await earlier?.();
    earlier = () => assertEdition(state, file[0], `in round ${round}`);
  }
  await earlier();
  assert.deepEqual(await small.rows(), [{ n: 1 }]);
  process.disconnect();
}

module.exports = async () => {
  process.env.LIQUER_CACHE_MB = BUDGET_MB;
  for (const edition of [1, 2]) await writeEdition(edition, ['csv.gz', 'jsonl']);
  fs.writeFileSync('small.csv', 'n\n1\n');
  const rivals = Array.from({ length: RIVALS }, () => startChild(__filename, ROUNDS));
  for (let kill = 1; kill <= KILLS; kill++) {
    const victim = startChild(__filename, Infinity);
    await victim.said;
    await sleep(1000 * fraction(kill));
    await victim.kill();
  }
  await Promise.all(rivals.map(rival => rival.ended));
  await startChild(__filename, FILES.length).ended;
  assert.deepEqual([...fs.readdirSync('temp'), ...kept('.draft')], []);
  const bytes = kept().reduce((sum, name) => sum + fs.statSync(`cache/tables/${name}`).size, 0);
  assert(bytes > 0 && bytes <= BUDGET_MB * 1e6, `The cache folder holds ${bytes} bytes`);
  console.log(`✓ ${RIVALS * ROUNDS} right tables in ${RIVALS} processes, beside ${KILLS} kills`);
};

if (require.main === module) compete(Number(process.argv[2]));
