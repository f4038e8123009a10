// With no argument, everything. With "ui", the browser tests, to which further arguments go.
// With "lint", the checks that read the code without running it.
const { chromium } = require('./lib/chromium');
const { PYTHON, TEST_ENV: env, setUp } = require('./lib/jupyter');
const { lint } = require('./lib/lint');
const { run, runNode, sideBySide } = require('./lib/run');

function inBrowser(args) {
  runNode('@playwright/test/cli.js', ['test', '-c', 'ui-tests', ...args], {
    env: { ...env, CHROMIUM: chromium() }
  });
}

function withoutBrowser() {
  runNode('jest/bin/jest.js', [], { env });
  for (const folder of ['python/tests', 'kernel-tests'])
    run(PYTHON, ['-m', 'unittest', 'discover', '-s', folder], { env });
  for (const release of ['released-tests/check.js', 'released-tests/0.2.0/check.js'])
    run(process.execPath, [release], { env });
}

const [part, ...rest] = process.argv.slice(2);
if (part === '--in-browser') {
  // Here, so that the two halves take about as long.
  lint();
  inBrowser([]);
} else if (part === '--without-browser') withoutBrowser();
else {
  // Building runs tsc on the source, for Node and for the browser.
  setUp({ forTests: true });
  if (part === 'ui') inBrowser(rest);
  else if (part === 'lint') lint();
  else sideBySide([__filename, '--in-browser'], [__filename, '--without-browser']);
}
