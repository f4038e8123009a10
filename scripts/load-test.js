// Fifty clients ask a real server for 30 s. Every answer is compared with one worked out here.
const assert = require('node:assert');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { startServer } = require('./lib/server');

const [CLIENTS, SECONDS, ROWS] = [50, 30, 100_000];

async function main() {
  require('./lib/build').build();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-load-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const rows = Array.from({ length: ROWS }, (_, n) => `${n},g${n % 10}\n`);
  fs.writeFileSync(path.join(folder, 'n.csv'), `n,g\n${rows.join('')}`);
  const { url, token } = await startServer(folder);
  const ask = async (route, init) => {
    const response = await fetch(`${url}/${route}`, {
      ...init,
      headers: { authorization: `token ${token}` }
    });
    assert.equal(response.status, 200, route);
    return response.text();
  };

  const end = Date.now() + SECONDS * 1000;
  let answers = 0;
  async function client(number) {
    for (let turn = 1; Date.now() < end; turn++) {
      const n = (number * 1999 + turn * 37) % ROWS;
      assert.equal(
        await ask(`q/df_from-n.csv/leq-n-${n}/groupby_sum-n`),
        `n\n${(n * (n + 1)) / 2}\n`
      );
      assert.equal(await ask(`q/df_from-n.csv/eq-g-g${turn % 10}/count`), `count\n${ROWS / 10}\n`);
      await ask(`api/store/data/c${number}.txt`, { method: 'POST', body: String(turn) });
      assert.equal(await ask(`q/-R/c${number}.txt`), String(turn));
      answers += 4;
      if (number === 0 && turn % 10 === 0) await ask('api/cache/clean');
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, (_, number) => client(number)));
  console.log(`${CLIENTS} clients got ${answers} right answers in ${SECONDS} s, and no error.`);
  process.exit(0);
}

main();
