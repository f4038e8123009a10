const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

// Workers load this file too, and inherit what the first load chose.
process.env.LIQUER_TEST_PORT ??= String(20_000 + (process.pid % 10_000));
if (!process.env.JUPYTERLAB_GALATA_ROOT_DIR) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-ui-'));
  process.env.JUPYTERLAB_GALATA_ROOT_DIR = root;
  process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }));
}
const baseURL = `http://127.0.0.1:${process.env.LIQUER_TEST_PORT}`;

module.exports = {
  outputDir: '../test-results',
  reporter: 'list',
  // `npm test` runs the other suites at the same time, so these allow for a busy machine.
  timeout: 240_000,
  expect: { timeout: 40_000 },
  retries: process.env.CI ? 1 : 0,
  workers: 1,
  use: {
    baseURL,
    locale: 'en-US',
    viewport: { width: 1360, height: 900 },
    actionTimeout: 40_000,
    screenshot: 'only-on-failure',
    permissions: ['clipboard-read', 'clipboard-write'],
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      // The product must work with no network, so the browser gets none.
      args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1']
    }
  },
  webServer: {
    command: `"${process.env.LIQUER_PYTHON}" -m jupyterlab --config jupyter_server_config.py`,
    url: `${baseURL}/lab`,
    timeout: 120_000,
    gracefulShutdown: { signal: 'SIGTERM', timeout: 5000 }
  }
};
