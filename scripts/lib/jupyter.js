const fs = require('node:fs');
const path = require('node:path');
const { ROOT, fail, outputOf, run, sideBySide, step } = require('./run');

const VENV = path.join(ROOT, '.venv');
const pythonIn = venv =>
  path.join(venv, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
const PYTHON = pythonIn(VENV);

/** Keeps Jupyter's settings and state in the checkout, and the user's own out of it. */
const JUPYTER_ENV = {
  PATH: `${path.dirname(PYTHON)}${path.delimiter}${process.env.PATH}`,
  JUPYTER_CONFIG_DIR: path.join(VENV, 'jupyter', 'config'),
  JUPYTER_DATA_DIR: path.join(VENV, 'jupyter', 'data'),
  IPYTHONDIR: path.join(VENV, 'jupyter', 'ipython')
};

/** What the tests add to that. */
const TEST_ENV = {
  ...JUPYTER_ENV,
  LIQUER_PYTHON: PYTHON,
  LIQUER_RUNTIME_DIR: path.join(ROOT, 'build', 'runtime')
};

function findPython() {
  const names = process.env.PYTHON ? [process.env.PYTHON] : ['python3', 'python', 'py'];
  const found = names.find(
    name => outputOf(name, ['-c', 'import sys; print(sys.version_info >= (3, 10))']) === 'True'
  );
  return (
    found ??
    fail(
      `Python 3.10 or later is needed, and none of ${names.join(', ')} is one. Install it, or set PYTHON to its path.`
    )
  );
}

function hasVenv() {
  return outputOf(PYTHON, ['-m', 'pip', '--version']) !== undefined;
}

function installRequirements(title, requirements) {
  step(
    title,
    { stamp: `.venv/.${requirements}.stamp`, inputs: [`scripts/${requirements}`], key: ROOT },
    () => {
      if (!hasVenv())
        run(findPython(), ['-m', 'venv', '--clear', VENV], {
          hint: 'On Debian and Ubuntu, install python3-venv.'
        });
      const args = [
        '-m',
        'pip',
        'install',
        '--quiet',
        '--no-compile',
        '--disable-pip-version-check',
        '-r',
        `scripts/${requirements}`
      ];
      run(PYTHON, args, { hint: 'Can this machine reach PyPI?' });
    }
  );
}

function installPython({ forTests }) {
  installRequirements('JupyterLab in .venv', 'requirements.txt');
  if (forTests) installRequirements('Test tools in .venv', 'requirements-test.txt');
}

/** Make the checkout's Python package importable in an environment. */
function linkPythonPackage(python) {
  const packages = outputOf(python, [
    '-c',
    'import sysconfig; print(sysconfig.get_path("purelib"))'
  ]);
  const link = path.join(packages, 'jupyterlab_liquer.pth');
  fs.rmSync(link, { force: true });
  fs.writeFileSync(link, `${path.join(ROOT, 'python')}\n`);
}

/** Everything that `npm start` needs. */
function setUp({ forTests = false } = {}) {
  // Asked first, so that nobody waits for the build to learn that Python is missing.
  if (!fs.existsSync(PYTHON)) findPython();
  sideBySide(['scripts/build.js'], ['scripts/venv.js', forTests ? 'test' : 'start']);
  step(
    'Kernel and extension in .venv',
    {
      stamp: '.venv/.liquer.stamp',
      inputs: ['labextension/.stamp', 'lib/.build/typescript'],
      key: ROOT + process.execPath
    },
    () => run(process.execPath, ['bin/liquer.js', 'install', '--prefix', VENV], { quiet: true })
  );
  linkPythonPackage(PYTHON);
  require('../../lib/cli/examples').copyExamples(path.join(ROOT, 'examples'));
}

module.exports = { JUPYTER_ENV, PYTHON, TEST_ENV, installPython, pythonIn, setUp };
