import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  expect,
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

// The step waits for a file, and fails if that says so. So no test races a load.
const HOLD = `import fs from 'node:fs';
lq.command(async function hold(df: lq.DataFrame, gate: string) {
  while (!fs.existsSync(gate)) await new Promise(done => setTimeout(done, 20));
  if (gate === 'fail') throw new Error('It went wrong');
  return df;
});`;

async function prepare(page, folder, files, sources = []) {
  const rows = Array.from({ length: 40_000 }, (_, n) => `${n},<b>Oslo</b> ${n},${n / 8},\n`);
  for (const name of files)
    fs.writeFileSync(path.join(folder, name), `n,town,price,note\n${rows.join('')}`);
  const file = path.join(folder, 'test.ipynb');
  writeNotebook(file, [HOLD, ...sources]);
  await open(page, file);
  await untilIdle(page);
  await run(page, 'notebook:run-cell-and-select-next');
  return file;
}

async function expectFirstRows(scope, name) {
  const first = scope.locator('.lq-FirstRows');
  await expect(first).toContainText(
    `Still loading. These are the first rows of ${name}, not the result.`
  );
  await expect(first.locator('tbody tr').nth(1).locator('td')).toHaveText([
    '1',
    '<b>Oslo</b> 1',
    '0.125',
    ''
  ]);
  await expect(first.getByRole('button')).toHaveCount(0);
  return first;
}

test('a cell shows first rows, saves none, and drops them for a result or an error', async ({
  page,
  folder
}) => {
  const file = await prepare(
    page,
    folder,
    ['a.csv', 'b.csv'],
    ['%lq from a.csv | hold go | summarize rows = count()', '%lq from b.csv | hold fail']
  );
  const start = () =>
    page.evaluate(
      () => void window.jupyterapp.commands.execute('notebook:run-cell-and-select-next')
    );
  await start();
  const counting = await cell(page, 1);
  const first = await expectFirstRows(counting, 'a.csv');
  await snap(page, 'first-rows');
  await run(page, 'docmanager:save');
  expect(fs.readFileSync(file, 'utf8')).toContain('vnd.liquer.loading');
  expect(fs.readFileSync(file, 'utf8')).not.toContain('Oslo');
  fs.writeFileSync(path.join(folder, 'go'), '');
  await expect(rowOf(counting, 1)).toHaveText([/40,?000/]);
  await expect(first).toHaveCount(0);

  await start();
  const failing = await cell(page, 2);
  const second = await expectFirstRows(failing, 'b.csv');
  fs.writeFileSync(path.join(folder, 'fail'), '');
  await expect(failing.locator('.jp-OutputArea')).toContainText('It went wrong');
  await expect(second).toHaveCount(0);
});

test('the explorer shows first rows until a cancel or the result', async ({ page, folder }) => {
  await prepare(page, folder, ['a.csv', 'b.csv']);
  const panel = await openPanel(page);
  await runInPanel(panel, 'from a.csv | hold never');
  const first = await expectFirstRows(panel, 'a.csv');
  await snap(page, 'first-rows-explorer');
  await panel.getByRole('button', { name: /^Cancel/ }).click();
  await expect(first).toHaveCount(0);

  await runInPanel(panel, 'from b.csv | hold go | summarize rows = count()');
  await expectFirstRows(panel, 'b.csv');
  fs.writeFileSync(path.join(folder, 'go'), '');
  await expect(rowOf(panel, 1)).toHaveText([/40,?000/]);
  await expect(first).toHaveCount(0);
});
