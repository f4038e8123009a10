// The pip routes: a wheel, and the git URL. Each gets an empty environment, with no Node on its PATH.
const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { PYTHON, pythonIn } = require('../lib/jupyter');
const { ROOT } = require('../lib/run');
const { env: usual, scratch } = require('./scratch');
const { runTours } = require('./tours');

const PYPI_LIMIT = 100e6;
const NODE_TOOLS = /^(node|nodejs|npm|npx|corepack|yarn|jlpm|jupyter.*|liquer)$/;

/** A folder with links to every program on the PATH, except Node's and Jupyter's. */
function toolsWithoutNode() {
  const tools = path.join(scratch, 'tools');
  fs.mkdirSync(tools, { recursive: true });
  const taken = new Set(fs.readdirSync(tools));
  for (const folder of process.env.PATH.split(path.delimiter).filter(each => fs.existsSync(each))) {
    for (const name of fs.readdirSync(folder)) {
      if (NODE_TOOLS.test(name) || taken.has(name)) continue;
      fs.symlinkSync(path.resolve(folder, name), path.join(tools, name));
      taken.add(name);
    }
  }
  return tools;
}

async function tryInstall(name, source) {
  const [venv, cwd] = ['venv', 'work'].map(part => path.join(scratch, `${name}-${part}`));
  fs.mkdirSync(cwd);
  execFileSync(PYTHON, ['-m', 'venv', venv]);
  const python = pythonIn(venv);
  const liquer = path.join(path.dirname(python), 'liquer');
  // Without what `npm run` adds, and without what the npm routes installed.
  const kept = Object.entries(usual).filter(
    ([key]) => !/^(npm_(?!config_registry)|NODE$)/.test(key)
  );
  const env = {
    ...Object.fromEntries(kept),
    PATH: toolsWithoutNode(),
    JUPYTER_DATA_DIR: `${cwd}-data`
  };
  const run = (program, ...words) => execFileSync(program, words, { cwd, env, encoding: 'utf8' });
  assert.throws(() => run('node', '--version'), { code: 'ENOENT' });

  run(python, '-m', 'pip', 'install', '--quiet', source, 'pandas', 'pyarrow');
  run(liquer, 'doctor');
  run(liquer, 'examples', '.');
  const [, first] = /```lq\n([^`]*)/.exec(fs.readFileSync(path.join(ROOT, 'README.md'), 'utf8'));
  assert.match(run(liquer, 'eval', `${first}rain.svg`), /Rain in Seattle/);
  const spec = fs.readFileSync(path.join(venv, 'share/jupyter/kernels/liquer/kernel.json'), 'utf8');
  assert.doesNotMatch(JSON.parse(spec).argv.join(), /[/\\]/);
  await runTours(
    { cwd, env, notebooks: ['python-tour.ipynb', 'tour.ipynb', 'conditions.ipynb'] },
    python,
    '-m',
    'jupyterlab'
  );

  run(python, '-m', 'pip', 'uninstall', '--quiet', '--yes', 'jupyterlab-liquer');
  const left = fs.readdirSync(venv, { recursive: true }).filter(file => /liquer/i.test(file));
  assert.deepEqual(left, []);
  console.log(
    `✓ From ${name}: the README's query, the notebooks and the panel run with no Node, and uninstalling leaves nothing`
  );
}

module.exports = async function withPip() {
  const wheels = path.join(scratch, 'wheels');
  execFileSync(PYTHON, ['-m', 'pip', 'wheel', '--quiet', '--no-deps', '-w', wheels, ROOT], {
    stdio: 'inherit'
  });
  const [name] = fs.readdirSync(wheels);
  const { size } = fs.statSync(path.join(wheels, name));
  assert(size < PYPI_LIMIT && !name.endsWith('-any.whl'), `${name} has ${size} bytes`);
  console.log(`✓ ${name}: ${Math.round(size / 1e6)} MB`);
  await tryInstall('wheel', path.join(wheels, name));
  await tryInstall('git', `git+${pathToFileURL(ROOT)}`);
};
