// Checks both ways against the Python LiQuer, in an environment of its own.
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { PYTHON, pythonIn, setUp } = require('./lib/jupyter');
const { ROOT, run, step } = require('./lib/run');
const { startServer } = require('./lib/server');

const PEER = path.join(__dirname, 'python_peer.py');

async function main() {
  setUp();
  const python = pythonIn(path.join(ROOT, 'build', 'peer'));
  step(
    'liquer-framework',
    { stamp: 'build/peer/.stamp', inputs: ['scripts/requirements-peer.txt'] },
    () => {
      run(PYTHON, ['-m', 'venv', 'build/peer']);
      run(python, ['-m', 'pip', 'install', '--quiet', '-r', 'scripts/requirements-peer.txt']);
    }
  );
  const lq = require('../lib');
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-peer-'));
  process.on('exit', () => fs.rmSync(cwd, { recursive: true, force: true }));
  fs.writeFileSync(path.join(cwd, 'a.csv'), 'town,x\nZürich,0.123456789012\nOslo,2.5\n');
  const rowsOf = async (engine, query) => (await engine.evaluate(query)).get().rows();
  const rows = await rowsOf(lq.createEngine({ cwd }), 'df_from-a.csv');

  const onDisk = lq.createEngine({ cwd, store: new lq.FileStore(path.join(cwd, 'store')) });
  await onDisk.evaluateAndSave('df_from-a.csv', { key: 'ours/a.parquet' });
  const ours = await startServer(cwd, '--store', 'served');
  execFileSync(python, [PEER, 'check', ours.url.replace('//', `//user:${ours.token}@`)], {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit']
  });
  assert.deepEqual(await rowsOf(onDisk, 'theirs/a.csv/-/dr'), rows);
  console.log(
    "✓ Each opens the other's file store, and its RemoteStore reads and writes on our server"
  );

  const peer = spawn(python, [PEER, 'serve'], { cwd });
  process.on('exit', () => peer.kill());
  const url = String((await once(peer.stdout, 'data'))[0]).trim();
  const engine = lq.createEngine({
    cwd,
    store: new lq.RemoteStore({ url }),
    servers: { py: { url } }
  });
  await engine.evaluateAndSave('df_from-a.csv', { key: 'new/é b.csv' });
  assert.deepEqual(await rowsOf(engine, '-R/new/é b.csv/-/dr'), rows);
  assert.deepEqual(await rowsOf(engine, 'theirs/a.csv/-/dr'), rows);
  assert.deepEqual(await engine.store.listDir(''), ['new', 'ours', 'theirs']);
  await engine.store.removeDir('new', { recursive: true });
  assert.equal(await engine.store.contains('new'), false);
  assert.deepEqual(
    await rowsOf(engine, `remote-py-${lq.encodeToken('df_from-a.csv/eq-town-Zürich')}`),
    [rows[0]]
  );
  assert.deepEqual((await engine.evaluate('remote-py-df_from~_a.csv~Idf_columns')).get(), [
    'town',
    'x'
  ]);
  console.log('✓ Our RemoteStore and the command remote work on its server');
  process.exit(0);
}

main();
