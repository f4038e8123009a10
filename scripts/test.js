// With no argument, everything. With "ui", the browser tests, to which further arguments go.
const path = require('node:path');
const { chromium } = require('./lib/chromium');
const { JUPYTER_ENV, PYTHON, setUp } = require('./lib/jupyter');
const { ROOT, run, runNode, sideBySide } = require('./lib/run');

const env = {
  ...JUPYTER_ENV,
  LIQUER_PYTHON: PYTHON,
  LIQUER_RUNTIME_DIR: path.join(ROOT, 'build', 'runtime')
};

function inBrowser(args) {
  runNode('@playwright/test/cli.js', ['test', '-c', 'ui-tests', ...args], {
    env: { ...env, CHROMIUM: chromium() }
  });
}

function withoutBrowser() {
  runNode('jest/bin/jest.js', [], { env });
  run(PYTHON, ['-m', 'unittest', 'discover', '-s', 'kernel-tests'], { env });
  run(process.execPath, ['released-tests/check.js'], { env });
  console.log('… ESLint and Prettier');
  runNode('eslint/bin/eslint.js', ['--max-warnings', '0', '.']);
  runNode('prettier/bin/prettier.cjs', ['--check', '.'], { hint: 'Run "npm run format".' });
}

const [part, ...rest] = process.argv.slice(2);
if (part === '--in-browser') inBrowser([]);
else if (part === '--without-browser') withoutBrowser();
else {
  // Building runs tsc on the source, for Node and for the browser.
  setUp({ forTests: true });
  if (part === 'ui') inBrowser(rest);
  else sideBySide([__filename, '--in-browser'], [__filename, '--without-browser']);
}
