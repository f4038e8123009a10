import path from 'node:path';
import { cell, expect, open, run, snap, test, untilIdle, writeNotebook } from './helpers';

async function openCells(page, folder, sources) {
  writeNotebook(path.join(folder, 'test.ipynb'), sources);
  await open(page, path.join(folder, 'test.ipynb'));
  await untilIdle(page);
}

test('magics are highlighted, completed and explained', async ({ page, folder }) => {
  await openCells(page, folder, [
    '%lq df_from-data~Ibirdstrikes.csv/eq-Origin~.State-New',
    'const text = `\n%lq not/this`;',
    `lq.firstCommand(async function late() {
  await new Promise(done => setTimeout(done, 1500));
  return lq.DataFrame.from({ early: [1], earlier: [2] });
});`,
    '%lq late/eq-'
  ]);
  const first = await cell(page, 0);
  await expect(first.locator('.lq-token-command')).toHaveText(['df_from', 'eq']);
  await expect((await cell(page, 1)).locator('.lq-token')).toHaveCount(0);

  await first.locator('.cm-content').click();
  await page.keyboard.press('End');
  await page.keyboard.press('Tab');
  await expect(page.locator('.jp-Completer-item')).toHaveText(
    [/New~.York/, /New~.Jersey/].map(() => /New~\.(York|Jersey)/)
  );
  await page.locator('.jp-Completer-item', { hasText: 'York' }).click();
  await expect(first.locator('.cm-content')).toHaveText(/State-New~\.York$/);
  await page.keyboard.type('/count-');
  await page.keyboard.press('Tab');
  await expect(page.locator('.jp-Completer-item', { hasText: 'Wildlife~.Size' })).toBeVisible();
  await page.keyboard.press('Escape');
  await first.locator('.cm-content').focus();
  await page.keyboard.press('Shift+Tab');
  await expect(page.locator('.jp-Tooltip')).toContainText('count[-KEYS…]');
  await page.keyboard.press('Escape');

  // An input that loads for longer than JupyterLab waits.
  await page.notebook.runCell(2, true);
  await (await cell(page, 3)).locator('.cm-content').click();
  await page.keyboard.press('End');
  await page.keyboard.press('Tab');
  await expect(page.locator('.jp-Completer-item')).toHaveCount(2);
});

test('the plain form is highlighted, completed and explained across lines', async ({
  page,
  folder
}) => {
  await openCells(page, folder, [
    '%%lq\nfrom data/birdstrikes.csv   # all strikes\nderive fast = round("Speed IAS in knots") > 200\nfilter fast and "Origin State" = \'New'
  ]);
  const first = await cell(page, 0);
  await expect(first.locator('.lq-token-command')).toHaveText(['from', 'derive', 'filter']);
  await expect(first.locator('.lq-token-function')).toHaveText('round');
  await first.locator('.cm-content').click();
  await page.keyboard.press('Control+End');
  await page.keyboard.press('Tab');
  await page.locator('.jp-Completer-item', { hasText: 'York' }).click();
  await expect(first.locator('.cm-line').last()).toHaveText(/= 'New York'$/);
  await page.keyboard.type('\nsummarize cost = mean(');
  await page.keyboard.press('Shift+Tab');
  await expect(page.locator('.jp-Tooltip')).toContainText('mean(x)');
  await page.keyboard.press('Escape');
  await first.locator('.cm-content').focus();
  await page.keyboard.type('Cost');
  await page.keyboard.press('Tab');
  await page.locator('.jp-Completer-item', { hasText: 'Cost Repair' }).click();
  await page.keyboard.type(') by fast');
  await page.keyboard.press('Control+Enter');
  await expect(first.locator('.lq-Size')).toHaveText('1 row × 2 columns');
  await snap(page, 'plain');
});

test('a long query shows progress; an interrupt aborts the queue, and the next run works', async ({
  page,
  folder
}) => {
  const slow = `let kept = 7;
lq.firstCommand(async function slow(context: lq.Context) {
  context.progress(1, 4, 'a quarter');
  await new Promise(() => {});
});`;
  await openCells(page, folder, [slow, '%lq slow', 'kept + 1']);
  await page.evaluate(() => void window.jupyterapp.commands.execute('notebook:run-all-cells'));
  const running = await cell(page, 1);
  await expect(running.locator('.lq-Progress')).toHaveText(/slow: a quarter/);
  await expect(running.locator('progress')).toHaveAttribute('value', '1');
  await snap(page, 'progress');
  await run(page, 'notebook:interrupt-kernel');
  await expect(running).toContainText('The cell was interrupted');
  await expect(running.locator('progress')).toHaveCount(0);
  await untilIdle(page);
  const last = await cell(page, 2);
  await expect(last.locator('.jp-OutputArea-output')).toHaveCount(0);
  await page.notebook.runCell(2, true);
  await expect(last.locator('.jp-OutputArea-output')).toHaveText('8');
});
