const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, fail } = require('./run');

const NAMES = [
  // It draws no window of its own for each page, which saves about a tenth of a test's work.
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome.exe'
];
const MAC = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

function find() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const onPath = NAMES.flatMap(name => folders.map(folder => path.join(folder, name)));
  const playwrights = require('@playwright/test').chromium.executablePath();
  return [process.env.CHROMIUM, playwrights, ...onPath, MAC].find(
    file => file && fs.existsSync(file)
  );
}

function attempt(program, ...args) {
  return (
    spawnSync(program, args, {
      stdio: 'inherit',
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    }).status === 0
  );
}

/** The path of a Chromium, after installing one if there is none. */
function chromium() {
  if (!find() && process.getuid?.() === 0 && fs.existsSync('/etc/debian_version')) {
    console.log('… Installing Chromium with apt-get');
    if (attempt('apt-get', 'update', '-qq'))
      attempt(
        'apt-get',
        'install',
        '-y',
        '-qq',
        '--no-install-recommends',
        'chromium-headless-shell',
        'fonts-liberation'
      );
  }
  if (!find()) {
    console.log('… Downloading Chromium with Playwright');
    attempt(
      process.execPath,
      path.join(ROOT, 'node_modules/@playwright/test/cli.js'),
      'install',
      'chromium'
    );
  }
  return (
    find() ??
    fail('The UI tests need Chromium or Chrome. Install one, or set CHROMIUM to its path.')
  );
}

module.exports = { chromium };
