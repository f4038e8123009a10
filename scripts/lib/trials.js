// A trial is a script in JavaScript or Python. It gets a process and an empty folder of its own,
// with `temp` as its temporary folder and `cache` as its folder of converted files.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { build } = require('./build');
const { PYTHON, installPython } = require('./jupyter');
const { ROOT, fail, outputOf, run } = require('./run');

const START = 'require(process.argv[1])()';

function commandOf(home, name) {
  const script = path.join(home, name);
  if (fs.existsSync(`${script}.js`)) return [process.execPath, '-e', START, script];
  installPython({ forTests: true });
  return [PYTHON, '-B', '-u', path.join(home, `${name.replaceAll('-', '_')}.py`)];
}

/**
 * Run the trials that the command line names, or else all. `trials` gives each one's small disk, if
 * it needs one: the subfolder that it is mounted on, and its size.
 */
function runTrials(home, trials) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(trials);
  const unknown = names.find(name => !Object.hasOwn(trials, name));
  if (unknown) fail(`No part "${unknown}". The parts are ${Object.keys(trials).join(', ')}.`);
  build();
  for (const name of names) {
    const { disk, megabytes } = trials[name];
    if (disk && outputOf('unshare', ['-rm', 'true']) === undefined) {
      console.log(`Skipped ${name}: a small disk is made with Linux's unshare.`);
      continue;
    }
    const command = commandOf(home, name);
    console.log(`… ${name}`);
    const started = Date.now();
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-trial-'));
    const remove = () => fs.rmSync(folder, { recursive: true, force: true });
    process.once('exit', remove);
    const mount = disk ? `mount -t tmpfs -o size=${megabytes}m none "$0/${disk}" && ` : '';
    const shell = ['sh', '-c', `${mount}cd "$0" && mkdir -p temp && exec "$@"`, folder, ...command];
    if (disk) fs.mkdirSync(path.join(folder, disk), { recursive: true });
    const [program, ...args] = disk ? ['unshare', '-rm', ...shell] : shell;
    const env = {
      TMPDIR: path.join(folder, 'temp'),
      LIQUER_CACHE_DIR: path.join(folder, 'cache'),
      PYTHONPATH: [path.join(ROOT, 'python'), __dirname].join(path.delimiter)
    };
    run(program, args, { env });
    process.off('exit', remove);
    remove();
    console.log(`✓ ${name}: ${Math.round((Date.now() - started) / 1000)} s`);
  }
}

module.exports = { runTrials };
