import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  expect,
  open,
  openPanel,
  plotted,
  ROOT,
  rowOf,
  run,
  snap,
  test,
  untilIdle
} from './helpers';

/** Run a copy of an example notebook. */
async function runExample(page, folder, name) {
  const text = fs.readFileSync(path.join(ROOT, 'examples', name), 'utf8');
  fs.writeFileSync(
    path.join(folder, name),
    text.replace(/'\.\.(?=\/scripts)/, `'${ROOT.replaceAll('\\', '/')}`)
  );
  await open(page, path.join(folder, name));
  await untilIdle(page);
  await run(page, 'notebook:run-all-cells');
}

test('the SQL example joins a file, a variable and a database, which the explorer lists', async ({
  page,
  folder
}) => {
  await runExample(page, folder, 'sql.ipynb');
  await expect(await cell(page, 6)).toContainText(/PostgreSQL \(bank\):[^]*GROUP BY/);
  expect((await plotted(await cell(page, 4))).map(trace => trace.name)).toEqual([
    'Pension',
    'Savings'
  ]);
  const sql = await cell(page, 3);
  // 10 MSFT at 31.13 and 5 IBM at 102.75.
  await expect(rowOf(sql, 1)).toContainText(['Pension', '2008-01-01', '825']);
  await expect(sql.locator('.lq-token-keyword').first()).toHaveText('SELECT');

  const panel = await openPanel(page);
  await panel.getByRole('button', { name: 'Browse data' }).click();
  for (const name of ['Sources', 'bank', 'holdings'])
    await panel.getByText(name, { exact: true }).filter({ visible: true }).first().click();
  await expect(panel.getByRole('textbox', { name: 'Query' })).toHaveText(
    'table_from bank holdings'
  );
  await expect(rowOf(panel, 4)).toContainText(['a3', 'IBM']);
  await rowOf(panel, 4).first().click();
  await page.keyboard.press('End');
  await expect(rowOf(panel, 4)).toContainText(['20']);
  await snap(page, 'sql');
});

test('the conditions example plots a drifting gain, and the explorer lists its version', async ({
  page,
  folder
}) => {
  for (const name of ['gains.txt', 'new-gains.txt'])
    fs.copyFileSync(path.join(ROOT, 'examples', name), path.join(folder, name));
  await runExample(page, folder, 'conditions.ipynb');
  await expect(rowOf(await cell(page, 5), 1)).toContainText(['1', 'changed', 'gain']);
  const traces = await plotted(await cell(page, 3));
  expect(traces.map(({ y }) => [y.length, y.at(-1).toFixed(2)])).toEqual([
    [10, '1.00'],
    [10, '0.96'],
    [10, '0.93']
  ]);

  const panel = await openPanel(page);
  await panel.getByRole('button', { name: 'Browse data' }).click();
  for (const name of ['Conditions', 'PRODUCTION', 'v1_1', 'TrkGain'])
    await panel.getByText(name, { exact: true }).filter({ visible: true }).first().click();
  await expect(rowOf(panel, 1)).toContainText(['1000', '0']);
  // The panel is narrow, and only the cells on screen exist.
  await rowOf(panel, 1).first().click();
  for (let step = 0; step < 2; step++) await page.keyboard.press('ArrowRight');
  await expect(rowOf(panel, 1)).toContainText(['1009']);
  await snap(page, 'conditions');
});
