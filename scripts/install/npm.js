// The npm routes: the tarball, and the git URL.
const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { pythonIn } = require('../lib/jupyter');
const { ROOT } = require('../lib/run');
const { env: usual, scratch } = require('./scratch');
const { runTours } = require('./tours');

const env = { ...usual };
const node = (cwd, ...words) =>
  execFileSync(process.execPath, words, { cwd, env, encoding: 'utf8' }).trim();
const npm = (cwd, ...words) => node(cwd, process.env.npm_execpath, ...words, '--loglevel=error');
const LIQUER = path.join('node_modules', 'jupyterlab-liquer', 'bin', 'liquer.js');

function installLibrary(name, source) {
  const cwd = path.join(scratch, name);
  fs.mkdirSync(cwd);
  fs.writeFileSync(path.join(cwd, 'package.json'), '{}');
  npm(cwd, 'install', '--no-audit', '--no-fund', source);
  const unwanted = fs
    .readdirSync(path.join(cwd, 'node_modules'))
    .filter(name => /jest|playwright|^@(jupyter|lumino|codemirror)|embedded/.test(name));
  assert.deepEqual(unwanted, []);
  // Large enough for the reader that needs the package's WebAssembly file.
  fs.writeFileSync(path.join(cwd, 'a.csv'), `k,n\n${'a,2\n'.repeat(600_000)}`);
  const use =
    "evaluate('df_from-a.csv/groupby_max-n').then(state => state.get().rows()).then(([row]) => console.log(String(row.n)))";
  const files = {
    'a.cjs': `const { evaluate } = require('jupyterlab-liquer'); ${use}`,
    'a.mjs': `import { evaluate } from 'jupyterlab-liquer'; ${use}`
  };
  for (const [file, text] of Object.entries(files)) {
    fs.writeFileSync(path.join(cwd, file), text);
    assert.equal(node(cwd, file), '2');
  }
  fs.writeFileSync(
    path.join(cwd, 'a.mts'),
    "import { evaluate } from 'jupyterlab-liquer';\n// @ts-expect-error A query is text.\nawait evaluate(1);"
  );
  node(
    cwd,
    require.resolve('typescript/bin/tsc'),
    ...'a.mts --noEmit --strict --module node16 --target es2022'.split(' ')
  );
  assert.throws(
    () => node(cwd, LIQUER, 'examples', '.'),
    ({ stderr }) => stderr.includes('npm install vega-datasets@3')
  );
  npm(cwd, 'install', '--no-audit', '--no-fund', 'vega-datasets@3');
  node(cwd, LIQUER, 'examples', '.');
  console.log(`✓ From ${name}: import, require and types, with no browser or test packages`);
  return cwd;
}

module.exports = async function withNpm() {
  const tarball = path.join(
    scratch,
    npm(ROOT, 'pack', '--pack-destination', scratch).split('\n').at(-1)
  );
  await runTours(
    { cwd: installLibrary('the tarball', tarball), env },
    process.execPath,
    LIQUER,
    'lab'
  );
  console.log('✓ liquer lab runs the tour and the panel');

  const cwd = installLibrary('git', `git+${pathToFileURL(ROOT)}`);
  // With no JupyterLab on the PATH, `liquer lab` has made a fresh one.
  const own = pythonIn(path.join(env.LIQUER_HOME, 'lab'));
  env.PATH = path.dirname(own) + path.delimiter + env.PATH;
  assert.throws(
    () => node(cwd, LIQUER, 'doctor'),
    ({ stdout }) => stdout.includes('✗ Kernel: It is not installed')
  );
  node(cwd, LIQUER, 'install');
  node(cwd, LIQUER, 'doctor');
  await runTours({ cwd, env }, 'jupyter-lab');
  console.log(
    '✓ After liquer install, doctor finds no fault, and JupyterLab runs the tour and the panel'
  );
};
