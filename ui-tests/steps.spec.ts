import fs from 'node:fs';
import path from 'node:path';
import {
  expect,
  expectAccessible,
  expectLines,
  openPanel,
  plotted,
  rowOf,
  run,
  snap,
  test,
  button,
  field
} from './helpers';

const FLIGHTS = 'carrier,arr_delay\nAA,10\nAA,20\nUA,40\nUA,\nZZ,1\nDL,-6\n';
const AIRLINES =
  'carrier,name\naa,American Airlines\ndl,Delta Air Lines\nua ,United Air Lines\nHA,Hawaiian\n';

test('by mouse from a double-click to a titled chart of mean delay by airline', async ({
  page,
  folder
}) => {
  fs.writeFileSync(path.join(folder, 'flights.csv'), FLIGHTS);
  fs.writeFileSync(path.join(folder, 'airlines.csv'), AIRLINES);
  await run(page, 'filebrowser:refresh');
  await page.locator('.jp-DirListing-item', { hasText: 'flights.csv' }).dblclick();
  const bench = page.locator('.lq-Workbench');
  const form = bench.locator('.lq-StepForm');
  const start = async title => {
    await button(bench, 'Add step').click();
    await bench.getByRole('option').getByText(title, { exact: true }).click();
  };
  await expect(rowOf(bench, 1).first()).toBeVisible();
  await button(bench, 'Add step').click();
  await expect(bench.getByRole('option').first()).toContainText('Filter rows');
  await expectAccessible(page, '.lq-StepEditor');
  await snap(page, 'picker');
  await button(bench, 'Cancel').click();

  await start('Join');
  await form.getByTitle('airlines.csv').click();
  await expect(field(form, 'Key in the other table')).toHaveValue('carrier');
  await expect(form.locator('.lq-Warnings')).toContainText(
    'No rows match. 5 of 6 rows would match'
  );
  await button(form, 'Ignore case and spaces').click();
  await expect(form.locator('.lq-Match')).toHaveText([
    /5 of 6 rows match.*"ZZ"/,
    /3 of 4 rows match.*"HA"/
  ]);
  await field(form, 'Keep').selectOption('join');
  await expect(form).toContainText('Preview: 5 rows');
  await expectAccessible(page, '.lq-StepEditor');
  await snap(page, 'join');
  await button(form, 'Add').click();

  await start('Unpivot');
  await expect(form).toContainText('Tick the columns that stay as they are');
  await button(form, 'Cancel').click();
  await start('Lower case');
  await field(form, 'Column').selectOption('name');
  await expect(field(form, 'Formula')).toHaveText('lower(name)');
  await expect(rowOf(bench, 1)).toHaveText(['AA', '10', 'american airlines']);
  await button(form, 'Cancel').click();
  await start('Pivot');
  await field(form, 'Rows').selectOption('name');
  await field(form, 'Columns').selectOption('carrier');
  await field(form, 'Values').selectOption('arr_delay');
  await field(form, 'If empty').fill('0');
  await expect(rowOf(bench, 1)).toHaveText(['American Airlines', '30', '0', '0']);
  await form.getByLabel('Add totals').check();
  await expect(rowOf(bench, 1)).toHaveText(['American Airlines', '30', '0', '0', '30']);
  await button(form, 'Cancel').click();
  await start('New column');
  await button(form, 'Columns and functions').click();
  await expect(page.getByRole('option', { name: /^arr_delay/ })).toBeInViewport();
  await page.keyboard.press('Escape');
  await button(form, 'Cancel').click();

  await start('Summarize');
  await field(form, 'Statistic').selectOption('Mean');
  await field(form, 'Of column').selectOption('arr_delay');
  await field(form, 'Group by').selectOption('name');
  await snap(page, 'summary');
  await button(form, 'Add').click();
  await start('Sort');
  await field(form, 'Column').selectOption('mean_arr_delay');
  await field(form, 'Order').selectOption('Descending');
  await button(form, 'Add').click();
  await expect(form).toBeHidden();

  await button(bench, 'Chart').click();
  const builder = bench.locator('.lq-ChartBuilder');
  await expect(builder.getByRole('radio', { name: 'Bar' })).toBeChecked();
  await button(builder, 'Suggest').click();
  await expect(builder.locator('.js-plotly-plot')).toContainText('Mean arr delay by name');
  await field(builder, 'Title').fill('Mean delay');
  await expect(builder.locator('.js-plotly-plot')).toContainText('Mean delay');
  await expectAccessible(page, '.lq-ChartBuilder');
  await snap(page, 'builder');
  expect(await plotted(builder)).toMatchObject([
    { x: ['United Air Lines', 'American Airlines', 'Delta Air Lines'], y: [40, 15, -6] }
  ]);
  await button(builder, 'Download the chart').click();
  const download = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Download as json' }).click();
  expect(fs.readFileSync(await (await download).path(), 'utf8')).toContain('Mean delay');

  await start('First rows');
  await field(form, 'Count').fill('2');
  await button(form, 'Add').click();
  await expect(builder.locator('.barlayer .point')).toHaveCount(2);
  await button(builder, 'Keep as a step').click();
  await expectLines(bench, [
    /flights.csv/,
    'derive carrier = upper(trim(carrier))',
    /^join \(from .*airlines.csv \| derive carrier = upper\(trim\(carrier\)\)\) carrier$/,
    'summarize mean_arr_delay = mean(arr_delay) by name',
    'sort mean_arr_delay desc',
    'head 2',
    'chart bar name mean_arr_delay title="Mean delay"'
  ]);
});

test('by keyboard in a small window, a step is previewed, refused, kept and changed', async ({
  page,
  folder: _,
  tmpPath
}) => {
  await page.setViewportSize({ width: 800, height: 600 });
  await run(page, 'liquer:explore', { query: 'from data/stocks.csv', folder: tmpPath });
  const panel = await openPanel(page);
  const { keyboard } = page;
  const form = panel.locator('.lq-StepForm');
  const start = async (words, first) => {
    await expect(button(panel, 'Add step')).toBeFocused();
    await keyboard.press('Enter');
    await expect(field(panel, 'Search steps')).toBeFocused();
    await keyboard.type(words);
    await keyboard.press('Enter');
    await expect(field(panel, first)).toBeFocused();
  };
  await expect(panel.locator('.lq-Size')).toHaveText(/^560 rows/);
  await button(panel, 'Add step').focus();

  await start('mutate', 'Name');
  await keyboard.type('whole');
  await keyboard.press('Tab');
  await keyboard.type('roun');
  await expect(page.getByRole('option', { name: /^round/ }).first()).toBeVisible();
  await snap(page, 'formula');
  await keyboard.press('Tab');
  await expect(form.getByRole('note')).toContainText('round(x');
  await keyboard.type('prise)');
  await keyboard.press('Enter');
  await expect(form.getByRole('alert')).toContainText('Did you mean "price"?');
  await expect(panel.locator('.lq-Step')).toHaveCount(1);
  await expectAccessible(page, '.lq-StepEditor');
  await snap(page, 'refused');
  await field(panel, 'Formula').fill('round(price)');
  await expect(panel.locator('.lq-Size')).toHaveText(/4 columns/);
  await expect(panel.locator('.lq-Step')).toHaveCount(1);
  await keyboard.press('Enter');

  await start('group by', 'Statistic');
  await field(panel, 'Group by').selectOption('symbol');
  for (const statistic of ['max', 'min']) {
    await button(form, 'Add a statistic').press('Enter');
    await field(panel, 'Statistic').last().selectOption(statistic);
    await field(panel, 'Of column').last().selectOption('whole');
  }
  await expect(panel.locator('.lq-Size')).toHaveText('5 rows × 4 columns');
  await expect(rowOf(panel, 1).first()).toBeInViewport({ ratio: 0.9 });
  await expect(button(form, 'Add')).toBeInViewport({ ratio: 1 });
  await snap(page, 'small');
  await button(form, 'Add').press('Enter');
  const summary = 'summarize count = count(), max_whole = max(whole), min_whole = min(whole)';
  await expectLines(panel, [/stocks.csv$/, 'derive whole = round(price)', `${summary} by symbol`]);

  await button(panel, 'Edit step 3').press('Enter');
  await expect(field(panel, 'Statistic').nth(1)).toHaveValue('max');
  await field(panel, 'Group by').selectOption({ label: 'date, by year' });
  await expect(form.getByRole('status')).toHaveText('Preview: 11 rows');
  await keyboard.press('Escape');
  await expect(panel.locator('.lq-Size')).toHaveText('5 rows × 4 columns');
  await expect(button(panel, 'Add step')).toBeFocused();
});

test('steps on many columns open in their forms, and are changed there', async ({
  page,
  folder: _,
  tmpPath
}) => {
  const steps = ['derive each price date = text(_)', 'to_number price point'];
  const summary = 'summarize each date, price = max(_) by symbol';
  const query = ['from data/stocks.csv', ...steps, summary].join('\n');
  await run(page, 'liquer:explore', { query, folder: tmpPath });
  const panel = await openPanel(page);
  const change = async (step, edit) => {
    await button(panel, `Edit step ${step}`).click();
    await edit();
    await panel.locator('.lq-StepForm [type=submit]').click();
    await expect(panel.locator('.lq-StepForm')).toHaveCount(0);
  };
  await change(2, () => field(panel, 'Formulas').fill('each price date = trim(text(_))'));
  await change(3, () => expect(field(panel, 'Decimal mark')).toHaveValue('point'));
  await change(4, () => field(panel, 'Formula').fill('each date, price = min(_)'));
  await expectLines(panel, [
    /stocks.csv$/,
    'derive each price date = trim(text(_))',
    'to_number price decimal=point',
    summary.replace('max', 'min')
  ]);
});
