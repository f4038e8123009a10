import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  expect,
  notebookOf,
  open,
  openPanel,
  plotted,
  ROOT,
  rowOf,
  run,
  runInPanel,
  snap,
  test,
  untilIdle
} from './helpers';

const CELLS = { table: 1, chart: 2, rows: 4, template: 6, flights: 10 };

function copyTour(folder) {
  const file = path.join(folder, 'tour.ipynb');
  fs.copyFileSync(path.join(ROOT, 'examples', 'tour.ipynb'), file);
  return file;
}

const jupyter = (folder, ...words) =>
  execFileSync(process.env.LIQUER_PYTHON, ['-m', 'jupyter', ...words], {
    cwd: folder,
    stdio: 'pipe'
  });

async function expectResults(page) {
  const table = await cell(page, CELLS.table);
  await expect(rowOf(table, 1)).toHaveText(['2012-01-14', '4.1', '4.4', '0.6', '5.3', 'snow']);
  await expect(table.locator('.lq-Size')).toHaveText('26 rows × 6 columns');
  const chart = await cell(page, CELLS.chart);
  await expect(chart.locator('.barlayer .point')).toHaveCount(12);
  await expect(chart).toContainText('Rain in Seattle by month');
  await expect(await cell(page, CELLS.rows)).toContainText('temp_max: 35.6');
  const template = await cell(page, CELLS.template);
  await expect(template.getByRole('heading', { name: /^1,?461 days in Seattle/ })).toBeVisible();
  await expect(rowOf(template, 3)).toHaveText(['rain', '641']);
  await expect(template.locator('.boxlayer .box')).toHaveCount(5);
  await expect((await cell(page, CELLS.flights)).locator('.lq-Size')).toHaveText(
    '3,000,000 rows × 5 columns'
  );
}

test('Run All shows the tour, and its command works in the panel', async ({ page, folder }) => {
  const outside = [];
  page.on(
    'request',
    request => /^https?:\/\/(?!127\.0\.0\.1)/.test(request.url()) && outside.push(request.url())
  );
  await open(page, copyTour(folder));
  await untilIdle(page);
  await run(page, 'notebook:run-all-cells');
  await expectResults(page);
  await snap(page, 'flights');

  const chart = await cell(page, CELLS.chart);
  expect((await plotted(chart))[0].y[0]).toBeCloseTo(466, 3);
  await chart.locator('.nsewdrag').hover();
  await expect(chart.locator('.modebar-btn').first()).toBeVisible();

  const panel = await openPanel(page);
  await expect(panel.locator('.lq-Kernel')).toContainText('tour.ipynb');
  await panel.getByRole('tab', { name: 'Commands' }).click();
  await expect(panel.locator('.lq-Command', { hasText: 'wettest' })).toContainText(
    'The days with the most rain.'
  );
  await cell(page, CELLS.template);
  await snap(page, 'template');
  await runInPanel(panel, 'var weather | wettest 3');
  await expect(rowOf(panel, 1).first()).toHaveText('2015-03-15');
  await expect(panel.locator('.lq-Size')).toHaveText('3 rows × 6 columns');
  await cell(page, CELLS.table);
  await snap(page, 'tour');
  expect(outside).toEqual([]);
});

test('run by jupyter execute, the tour shows everything with no kernel, and as HTML', async ({
  page,
  folder
}) => {
  const file = copyTour(folder);
  jupyter(folder, 'execute', '--inplace', 'tour.ipynb');
  await open(page, file, { kernelPreference: { shouldStart: false, canStart: false } });
  await expectResults(page);
  await expect(await cell(page, CELLS.flights)).toContainText(
    'Showing 50 rows × 5 columns, as saved with the notebook.'
  );
  expect(
    await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.session)
  ).toBeNull();
  await snap(page, 'saved');

  jupyter(folder, 'nbconvert', '--to', 'html', 'tour.ipynb');
  const exported = await page.context().newPage();
  await exported.goto(`file://${path.join(folder, 'tour.html')}`, {
    waitUntil: 'domcontentloaded'
  });
  await expect(exported.locator('table.dataframe')).toHaveCount(3);
  await expect(exported.getByRole('cell', { name: '2012-01-14' })).toBeVisible();
  const images = exported.locator('.jp-OutputArea-output img');
  await expect(images).toHaveCount(2);
  await expect
    .poll(() => images.evaluateAll(all => all.map(image => image.naturalWidth)))
    .toEqual([720, 720]);
});

test('the tour runs in Notebook 7', async ({ page, folder, tmpPath, baseURL }) => {
  copyTour(folder);
  const notebook = await page.context().newPage();
  await notebook.goto(`${baseURL}/notebooks/${tmpPath}/tour.ipynb`);
  await expect(notebookOf(notebook).locator('.jp-Cell').first()).toBeVisible();
  await untilIdle(notebook);
  await run(notebook, 'notebook:run-all-cells');
  await expectResults(notebook);
  await run(notebook, 'notebook:shutdown-kernel');
});
