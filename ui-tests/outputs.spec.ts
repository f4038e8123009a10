import fs from 'node:fs';
import path from 'node:path';
import { cell, expect, open, plotted, ROOT, rowOf, run, runCells, snap, test } from './helpers';

const CHART = '%lq df_from-data~Istocks.csv/plotly_chart-xys-date-price-symbol';
const MARKUP = `<style>body, .jp-Notebook, p { color: rgb(1, 2, 3) !important }</style>
<p>inside</p><script>window.ran = true</script><img src="data:," onerror="window.ran = true">`;

test('a chart follows its cell and the theme, and leaves window.Plotly alone', async ({
  page,
  folder
}) => {
  await page.evaluate(() => (window.Plotly = 'theirs'));
  await runCells(page, folder, [
    CHART,
    ...Array(5).fill(CHART),
    ...Array.from({ length: 60 }, (_, index) => `${index}`)
  ]);
  const output = (await cell(page, 0)).locator('.lq-Chart');
  const svg = output.locator('svg.main-svg').first();
  await expect(output.locator('.scatterlayer .trace')).toHaveCount(5);
  expect(await page.evaluate(() => window.Plotly)).toBe('theirs');
  const { width, height } = await svg.boundingBox();

  await page.setViewportSize({ width: 1000, height: 900 });
  await expect.poll(async () => (await svg.boundingBox()).width).toBeLessThan(width - 300);
  await expect(await cell(page, 65)).toContainText('59');
  await cell(page, 0);
  await expect(svg).toBeInViewport();
  expect((await svg.boundingBox()).height).toBe(height);

  const tick = output.locator('.xtick text').first();
  await expect(tick).toHaveCSS('fill', 'rgb(0, 0, 0)');
  await page.theme.setDarkTheme();
  for (const index of [0, 3, 5]) {
    await expect((await cell(page, index)).locator('.xtick text').first()).toHaveCSS(
      'fill',
      'rgb(255, 255, 255)'
    );
  }
});

test("our chart is chosen over another renderer of Plotly's type", async ({ page, folder }) => {
  await runCells(page, folder, ['1']);
  const chosen = await page.evaluate(() => {
    const { rendermime } = window.jupyterapp.shell.currentWidget.content;
    const plotly = 'application/vnd.plotly.v1+json';
    rendermime.addFactory({ safe: true, mimeTypes: [plotly], createRenderer: () => null }, 0);
    return [{ [plotly]: {} }, { [plotly]: {}, 'application/vnd.liquer.chart+json': {} }].map(
      bundle => rendermime.preferredMimeType(bundle)
    );
  });
  expect(chosen).toEqual(['application/vnd.plotly.v1+json', 'application/vnd.liquer.chart+json']);
});

test("a template's styles stay inside it, and an untrusted one runs nothing", async ({
  page,
  folder
}) => {
  const file = await runCells(page, folder, [
    `%%lq_template html\n${MARKUP}\n$let-a-%3Cb%3Ex/state_variable-a$ costs $5; $df_from-data~Istocks.csv/count$ rows; $nosuch$`
  ]);
  const output = (await cell(page, 0)).locator('.lq-Template');
  await expect(output.getByText('inside')).toHaveCSS('color', 'rgb(1, 2, 3)');
  await expect(page.locator('.jp-Notebook')).not.toHaveCSS('color', 'rgb(1, 2, 3)');
  await expect(output).toContainText('<b>x costs $5; 560 rows;');
  await expect(output.locator('.lq-error')).toContainText('Unknown command "nosuch"');
  await run(page, 'docmanager:save');
  await expect.poll(() => fs.readFileSync(file, 'utf8')).toContain('liquer.template');

  // A notebook that was changed outside Jupyter is not trusted.
  const changed = JSON.parse(fs.readFileSync(file, 'utf8'));
  changed.cells[0].outputs[0].data['application/vnd.liquer.template+json'].html = MARKUP;
  fs.writeFileSync(path.join(folder, 'untrusted.ipynb'), JSON.stringify(changed));
  await page.evaluate(() => (window.ran = false));
  await open(page, path.join(folder, 'untrusted.ipynb'), {
    kernelPreference: { shouldStart: false, canStart: false }
  });
  const untrusted = (await cell(page, 0)).locator('.lq-Template');
  await expect(untrusted.getByText('inside')).toBeVisible();
  await expect(untrusted.locator('script, [onerror]')).toHaveCount(0);
  expect(await page.evaluate(() => window.ran)).toBe(false);
});

test('a notebook that release 0.2.0 saved is drawn with no kernel', async ({ page, folder }) => {
  const file = path.join(folder, 'outputs.ipynb');
  fs.copyFileSync(path.join(ROOT, 'released-tests/0.2.0/stored/outputs.ipynb'), file);
  await open(page, file, { kernelPreference: { shouldStart: false, canStart: false } });
  await expect(rowOf(await cell(page, 0), 1)).toContainText([
    '9007199254740993',
    '007',
    '9:05',
    '36:05:00',
    '2024-01-31T12:00:00+05:30',
    '2024-01-31'
  ]);
  await expect(rowOf(await cell(page, 1), 1)).toContainText(['{"city":"Brno"}', '["gift","x"]']);
  await snap(page, 'released-notebook');
  const chart = (await cell(page, 2)).locator('.lq-Chart');
  await expect(chart.locator('.scatterlayer .point')).toHaveCount(3);
  expect((await plotted(chart))[0].y).toEqual([39.81, 36.35, 43.22]);
  const template = (await cell(page, 3)).locator('.lq-Template');
  await expect(template.getByRole('heading', { name: 'Stocks' })).toBeVisible();
  await expect(rowOf(template, 3)).toContainText(['GOOG', '68']);
});
