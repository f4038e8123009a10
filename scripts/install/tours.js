const assert = require('node:assert');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { chromium: browsers, expect } = require('@playwright/test');
const { chromium } = require('../lib/chromium');
const { freePort } = require('../lib/postgres');

/** Start JupyterLab in a folder that `liquer examples` has filled, run each notebook, and try the panel. */
async function runTours({ cwd, env, notebooks = ['tour.ipynb'] }, program, ...lead) {
  const port = await freePort();
  const options = [
    '--no-browser',
    '--allow-root',
    `--port=${port}`,
    '--IdentityProvider.token=t',
    '--expose-app-in-browser',
    '--LabApp.news_url=',
    '--LabApp.extension_manager=readonly',
    '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate'
  ];
  const lab = spawn(program, [...lead, ...options], { cwd, env, stdio: 'ignore' });
  const browser = await browsers.launch({ executablePath: chromium() });
  try {
    const page = await browser.newPage();
    for (const notebook of notebooks) {
      while (
        !(await page
          .goto(`http://127.0.0.1:${port}/lab/tree/${notebook}?token=t&reset`)
          .catch(() => undefined))
      ) {
        assert.equal(lab.exitCode, null, 'JupyterLab stopped');
        await sleep(500);
      }
      await page.waitForFunction(
        'window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle"'
      );
      await page.evaluate('jupyterapp.commands.execute("notebook:run-all-cells")');
      const { cells } = await page.evaluate('jupyterapp.shell.currentWidget.model.toJSON()');
      const code = cells.filter(cell => cell.cell_type === 'code');
      assert(
        code.length > 0 &&
          code.every(
            cell =>
              cell.execution_count && cell.outputs.every(output => output.output_type !== 'error')
          ),
        `${notebook} failed: ${JSON.stringify(code.flatMap(cell => cell.outputs).find(output => output.output_type === 'error'))}`
      );
      await page.evaluate(
        'jupyterapp.commands.execute("liquer:explore", { query: "df_from-data~Istocks.csv" })'
      );
      await expect(page.locator('#liquer-explorer')).toContainText('MSFT', { timeout: 30_000 });
    }
  } finally {
    await browser.close();
    if (lab.kill()) await once(lab, 'exit');
  }
}

module.exports = { runTours };
