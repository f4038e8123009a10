// With no argument, everything. With "ui", the browser tests, to which further arguments go.
// With "lint", the checks that read the code without running it.
const os = require('node:os');
const { chromium } = require('./lib/chromium');
const { PYTHON, TEST_ENV: env, setUp } = require('./lib/jupyter');
const { lint } = require('./lib/lint');
const { run, runNode, sideBySide } = require('./lib/run');

function browserTests(args = []) {
  runNode('@playwright/test/cli.js', ['test', '-c', 'ui-tests', ...args], {
    env: { ...env, CHROMIUM: chromium() }
  });
}

function otherTests() {
  lint();
  for (const folder of ['python/tests', 'kernel-tests'])
    run(PYTHON, ['-m', 'unittest', 'discover', '-s', folder], { env });
  for (const release of ['released-tests/check.js', 'released-tests/0.2.0/check.js'])
    run(process.execPath, [release], { env });
  // Last, since only Jest can fill every core once the browser is done. By default it leaves one free.
  runNode('jest/bin/jest.js', ['--maxWorkers=100%'], { env });
}

/** These run at the same time. */
const LANES = { browser: browserTests, other: otherTests };

function runLane(name) {
  // A starved browser misses JupyterLab's own time limits, such as that of a completion.
  if (name !== 'browser') os.setPriority(Math.max(os.getPriority(), 2));
  LANES[name]();
  console.log(`✓ The ${name} lane: ${Math.round(process.uptime())} s`);
}

const [part, ...rest] = process.argv.slice(2);
if (part === '--lane') runLane(rest[0]);
else {
  // Building runs tsc on the source, for Node and for the browser.
  setUp({ forTests: true });
  if (part === 'ui') browserTests(rest);
  else if (part === 'lint') lint();
  else sideBySide(...Object.keys(LANES).map(name => [__filename, '--lane', name]));
}
