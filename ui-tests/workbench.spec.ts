import fs from 'node:fs';
import path from 'node:path';
import { execFileSync } from 'node:child_process';
import {
  cell,
  expect,
  expectAccessible,
  expectLines,
  openPanel,
  rowOf,
  run,
  runCells,
  runInPanel,
  snap,
  test,
  button
} from './helpers';

const itemOf = (page, name) => page.locator('.jp-DirListing-item', { hasText: name });
const tabOf = (page, name) =>
  page.locator('.lm-DockPanel-tabBar .lm-TabBar-tab', { hasText: name });
const savedWith = (page, text) =>
  page.waitForResponse(
    response =>
      response.url().includes('api/workspaces') && response.request().postData()?.includes(text)
  );

test('a double-click opens a file that only the kernel reads, through changes and a reload', async ({
  page,
  folder,
  tmpPath
}) => {
  const log = path.join(folder, 'log.csv');
  fs.writeFileSync(log, 'day,n\n01/02/2024,1\n03/04/2024,3\n');
  fs.writeFileSync(path.join(folder, 'one.csv'), 'k\nb\na\n');
  fs.writeFileSync(path.join(folder, 'two.csv'), 'a,b\n1,2\n3,4\n5,6,7,8\n9,10\n');
  execFileSync(
    process.env.LIQUER_PYTHON,
    ['-m', 'zipfile', '-c', 'both.zip', 'one.csv', 'two.csv'],
    {
      cwd: folder
    }
  );
  const fetched = [];
  page.on('request', request => {
    if (
      /(log|sales)\.csv|both\.zip/.test(request.url()) &&
      /content=1|hash=1|files\//.test(request.url())
    )
      fetched.push(request.url());
  });
  await run(page, 'filebrowser:refresh');
  await itemOf(page, 'log.csv').dblclick();
  const bench = page.locator('.lq-Workbench:visible');
  await expect(rowOf(bench, 1)).toHaveText(['01/02/2024', '1']);
  await snap(page, 'workbench-warning');
  await button(bench, 'Read with dates=dmy').click();
  await expect(rowOf(bench, 1)).toHaveText(['2024-02-01', '1']);
  await expect(bench.locator('.lq-Warnings')).toBeHidden();

  fs.appendFileSync(log, '05/06/2024,2\n');
  const note = bench.locator('.lq-Changed');
  await expect(note).toContainText('log.csv has changed on disk.');
  await expectAccessible(page, '.lq-WorkbenchPage');
  await button(note, 'Follow').click();
  await expect(rowOf(bench, 3)).toHaveText(['2024-06-05', '2']);
  fs.appendFileSync(log, '07/08/2024,0\n');
  await expect(rowOf(bench, 4)).toHaveText(['2024-08-07', '0']);

  // The side panel follows, and Ctrl+Z in the table undoes the table's query, not the panel's own text.
  const panel = await openPanel(page);
  const from = `from ${tmpPath}/log.csv dates=dmy`;
  await expectLines(panel, [from]);
  await button(panel, "Go back to the panel's own query").click();
  await panel.getByRole('textbox', { name: 'Query' }).fill('typed here');
  await button(bench, 'n').click();
  await expectLines(panel, [from, 'sort n']);
  await bench.getByRole('grid').press('Control+z');
  await expectLines(panel, [from]);
  await bench.getByRole('grid').press('Control+Shift+z');
  await expect(rowOf(bench, 1).last()).toHaveText('0');
  await snap(page, 'workbench-panel');
  await button(panel, "Go back to the panel's own query").click();
  await expectLines(panel, ['typed here']);

  const bytes = fs.readFileSync(log, 'utf8');
  await run(page, 'docmanager:save');
  await page.evaluate(() => window.jupyterapp.shell.currentWidget.context.rename('sales.csv'));
  const renamed = [`from ${tmpPath}/sales.csv dates=dmy`, 'sort n'];
  await expectLines(bench, renamed);
  await button(bench, 'Download the result').click();
  const download = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Download as tsv' }).click();
  expect((await download).suggestedFilename()).toBe('sales.tsv');

  await run(page, 'docmanager:open', { path: `${tmpPath}/both.zip` });
  await expect(rowOf(bench, 1)).toHaveText(['b']);
  await page.getByRole('tab', { name: 'two.csv' }).click();
  await snap(page, 'workbench-tabs');
  const saved = savedWith(page, 'bad=skip');
  await button(bench, 'Read with bad=skip').click();
  await expect(rowOf(bench, 3)).toHaveText(['9', '10']);
  await saved;
  await page.reload({ waitForIsReady: false });
  await tabOf(page, 'both.zip').click();
  await expect(rowOf(bench, 3)).toHaveText(['9', '10']);
  await tabOf(page, 'sales.csv').click();
  await expectLines(bench, renamed);
  await expect(rowOf(bench, 1).last()).toHaveText('0');
  await expect(button(bench, 'Stop following')).toBeVisible();

  expect(fetched).toEqual([]);
  expect(fs.readFileSync(path.join(folder, 'sales.csv'), 'utf8')).toBe(bytes);
  expect(fs.existsSync(path.join(folder, '.ipynb_checkpoints', 'sales-checkpoint.csv'))).toBe(
    false
  );

  const viewers = names =>
    page.evaluate(
      paths =>
        paths.map(name =>
          window.jupyterapp.docRegistry.preferredWidgetFactories(name).map(each => each.name)
        ),
      names
    );
  const ours = await viewers(['a.CSV', 'a.jsonl', 'a.parquet', 'a.b.json.gz', 'a.tar.xz', 'a.db']);
  expect(ours.map(([first]) => first)).toEqual(Array(6).fill('LiQuer'));
  expect(ours[0]).toEqual(expect.arrayContaining(['CSVTable', 'Editor']));
  for (const [first, ...others] of await viewers(['a.json', 'a.txt']))
    expect([first === 'LiQuer', others.includes('LiQuer')]).toEqual([false, true]);
  await page.evaluate(async () => {
    const settings = await window.galata.getPlugin('@jupyterlab/apputils-extension:settings');
    await settings.set('jupyterlab-liquer:plugin', 'opensCsv', false);
  });
  await expect.poll(async () => (await viewers(['a.csv']))[0][0]).toBe('CSVTable');
});

test("an inline table's steps show in the panel, survive a reload, and can update its cell", async ({
  page,
  folder
}) => {
  fs.writeFileSync(path.join(folder, 's.csv'), 'k\nb\na\n');
  await runCells(page, folder, ['%%lq\nfrom s.csv # mine']);
  const table = await cell(page, 0);
  await expect(rowOf(table, 1)).toHaveText(['b']);
  await run(page, 'docmanager:save');
  const saved = savedWith(page, 'inline-tables');
  await button(table, 'k').click();
  await button(table, 'Open in LiQuer').click();
  const panel = page.locator('#liquer-explorer');
  await expectLines(panel, ['from s.csv', 'sort k']);
  await runInPanel(panel, 'from s.csv\nsort k\nhead 1');
  await expect(table.locator('.lq-Size')).toHaveText(/^1 row/);
  await snap(page, 'inline-panel');
  await Promise.all([saved, savedWith(page, 'head 1')]);

  await page.reload({ waitForIsReady: false });
  await expect(table.locator('.lq-Query')).toHaveText('from s.csv | sort k | head 1');
  await button(table, 'Update the cell').click();
  await expectLines(table, ['%%lq', 'from s.csv # mine', 'sort k', 'head 1']);
  await expect(button(table, 'Update the cell')).toHaveCount(0);
  await expect(rowOf(table, 1)).toHaveText(['a']);
  fs.appendFileSync(path.join(folder, 's.csv'), '0\n');
  await button(table, 'Reload').click();
  await expect(rowOf(table, 1)).toHaveText(['0']);
});
