const path = require('node:path');
const { chromium } = require('./lib/chromium');
const { JUPYTER_ENV, PYTHON, installPython, setUp } = require('./lib/jupyter');
const { ROOT, run, runNode } = require('./lib/run');

const [only, ...rest] = process.argv.slice(2);
const env = {
  ...JUPYTER_ENV,
  LIQUER_PYTHON: PYTHON,
  LIQUER_RUNTIME_DIR: path.join(ROOT, 'build', 'runtime')
};

// Building runs tsc on the source, for Node and for the browser.
setUp();
installPython('Test tools in .venv', 'requirements-test.txt');

if (only !== 'ui') {
  console.log('… ESLint and Prettier');
  runNode('eslint/bin/eslint.js', ['--max-warnings', '0', '.']);
  runNode('prettier/bin/prettier.cjs', ['--check', '.'], { hint: 'Run "npm run format".' });
  runNode('jest/bin/jest.js', [], { env });
  run(PYTHON, ['-B', '-m', 'unittest', 'discover', '-s', 'kernel-tests'], { env });
}
runNode('@playwright/test/cli.js', ['test', '-c', 'ui-tests', ...rest], {
  env: { ...env, CHROMIUM: chromium() }
});
