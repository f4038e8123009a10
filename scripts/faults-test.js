// Runs each trial in faults/, or those named, in a process and an empty folder of its own.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { build } = require('./lib/build');
const { outputOf, run } = require('./lib/run');

const TRIALS = ['limits', 'level', 'full-disk', 'full-cache'];
const START = 'process.chdir(process.argv[1]); require(process.argv[2])()';
const ON_A_SMALL_DISK = {
  'full-disk': 'mount -t tmpfs -o size=2m none "$0" && TMPDIR="$0" exec "$@"',
  'full-cache':
    'mkdir "$0/cache" && mount -t tmpfs -o size=100m none "$0/cache" && LIQUER_CACHE_DIR="$0/cache" exec "$@"'
};

build();
for (const name of process.argv.length > 2 ? process.argv.slice(2) : TRIALS) {
  console.log(`… ${name}`);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-faults-'));
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const node = [process.execPath, '-e', START, folder, path.join(__dirname, 'faults', name)];
  if (!ON_A_SMALL_DISK[name]) run(node[0], node.slice(1));
  else if (outputOf('unshare', ['-rm', 'true']) === undefined)
    console.log("Skipped: a small disk is made with Linux's unshare.");
  else run('unshare', ['-rm', 'sh', '-c', ON_A_SMALL_DISK[name], folder, ...node]);
}
