import path from 'node:path';
import {
  cell,
  expect,
  expectLines,
  notebookOf,
  open,
  openPanel,
  rowOf,
  run,
  runInPanel,
  snap,
  test,
  untilIdle,
  writeNotebook
} from './helpers';

test('a Python notebook has live tables, and the explorer uses its engine', async ({
  page,
  folder
}) => {
  const file = path.join(folder, 'test.ipynb');
  writeNotebook(
    file,
    [
      "import pandas as pd, time  # it's `python\nsquares = pd.DataFrame({'square': [n * n for n in range(5000)]})"
    ],
    'python3'
  );
  await open(page, file);
  await untilIdle(page);

  // Until the extension is loaded the explorer has its own kernel, but its cells go here.
  const panel = await openPanel(page);
  await runInPanel(panel, 'sql select 1 as n');
  await expect(rowOf(panel, 1)).toHaveText(['1']);
  await panel.getByRole('button', { name: /^Insert/ }).click();
  await expect(notebookOf(page).locator('.jp-Cell')).toHaveCount(3);
  await expectLines(await cell(page, 1), ['%load_ext jupyterlab_liquer']);
  const last = await cell(page, 2);
  await last.locator('.cm-content').fill('# `\n%lq var squares | filter square >= ${2 ** 2}');
  await expect(last.locator('.lq-token-command')).toHaveText(['var', 'filter']);
  await run(page, 'notebook:run-all-cells');
  await expect(rowOf(last, 1)).toHaveText(['4']);

  await panel.getByRole('tab', { name: 'Data' }).click();
  await panel.getByRole('button', { name: 'Variables' }).click();
  await panel.getByRole('button', { name: /^squares/ }).click();
  await expect(rowOf(panel, 4)).toHaveText(['9']);
  await snap(page, 'python');

  // Rows that no output holds still come while a cell is running.
  await page.evaluate(() => {
    const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
    kernel.requestExecute({ code: 'time.sleep(1000)' });
  });
  await last.getByRole('grid').press('Control+End');
  await expect(rowOf(last, 4998)).toHaveText([/^24,?990,?001$/]);
  await run(page, 'notebook:interrupt-kernel');
});
