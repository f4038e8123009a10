import AxeBuilder from '@axe-core/playwright';
import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  clipboard,
  expect,
  expectLines,
  open,
  rowOf,
  run,
  runCells,
  snap,
  test,
  untilIdle
} from './helpers';

const WEATHER = 'from data/seattle-weather.csv';

test('three million rows and 500 columns scroll end to end, and save small', async ({
  page,
  folder
}) => {
  const columns = Array.from({ length: 500 }, (_, index) => index);
  const lines = Array.from({ length: 300 }, (_, row) =>
    columns.map(column => `row ${row} in column ${column}`)
  );
  fs.writeFileSync(
    path.join(folder, 'wide.csv'),
    [columns.map(column => `c${column}`), ...lines].join('\n')
  );
  const file = await runCells(page, folder, [
    '%lq df_from-data~Iflights~_3m.parquet',
    '%lq df_from-wide.csv',
    `const last = await (await lq.evaluate('df_from-data~Iflights~_3m.parquet/slice-~1')).get().rows();\nlast[0].origin + last[0].destination`
  ]);
  const expected = /'(\w{3})(\w{3})'/.exec(
    await (await cell(page, 2)).locator('.jp-OutputArea-output').innerText()
  );

  const flights = await cell(page, 0);
  const grid = flights.getByRole('grid');
  await expect(flights.locator('.lq-Summary')).toHaveCount(5);
  await grid.evaluate(node => (node.scrollTop = node.scrollHeight));
  await expect(rowOf(flights, 3_000_000).nth(3)).toHaveText(expected[1]);
  await expect(rowOf(flights, 3_000_000).nth(4)).toHaveText(expected[2]);
  expect(await flights.getByRole('gridcell').count()).toBeLessThan(100);
  // A wheel's step moves by rows, not by the scaled scrollbar.
  await grid.hover();
  await page.mouse.wheel(0, -240);
  await expect(rowOf(flights, 2_999_985)).toHaveCount(5);
  await flights.getByRole('button', { name: 'delay', exact: true }).click();
  await expect(flights.locator('.lq-Query')).toHaveText(/sort delay$/);
  // The sorted rows start at the top when they arrive, which is after the query shows.
  await expect(rowOf(flights, 1).nth(1)).toHaveText(/^-/);
  await grid.press('Control+End');
  await expect(rowOf(flights, 3_000_000).nth(1)).toHaveText('1688');

  const wide = await cell(page, 1);
  await wide.getByRole('grid').evaluate(node => node.scrollTo(node.scrollWidth, node.scrollHeight));
  await expect(rowOf(wide, 300).last()).toHaveText('row 299 in column 499');

  await run(page, 'docmanager:save');
  await expect
    .poll(() => JSON.parse(fs.readFileSync(file, 'utf8')).cells[1].outputs.length)
    .toBe(1);
  const text = fs.readFileSync(file, 'utf8');
  const sizes = text
    .split('"cell_type"')
    .slice(1, 3)
    .map(part => Buffer.byteLength(part));
  expect(Math.max(...sizes)).toBeLessThan(50_000);
});

test('every click extends the query', async ({ page, folder }) => {
  await runCells(page, folder, [`%lq ${WEATHER}`]);
  const table = await cell(page, 0);
  const query = table.locator('.lq-Query');
  const popup = page.locator('.lq-Popup');
  const menuOf = name => table.getByRole('button', { name: `Filter or hide ${name}` }).click();
  await expect(table.getByRole('columnheader').last()).toContainText(/text\s*rain\s*44%/);
  await expect(table.getByRole('columnheader').nth(2)).toContainText(/float\s*-1.6\s*35.6/);

  await menuOf('weather');
  await popup.getByLabel('snow').check();
  await popup.getByLabel('fog').check();
  await snap(page, 'filter');
  await popup.getByRole('button', { name: 'Filter' }).click();
  await expect(table.locator('.lq-Size')).toHaveText('127 rows × 6 columns');
  await menuOf('temp_min');
  await popup.getByLabel('At most').fill('-1.5');
  await popup.getByLabel('At most').press('Enter');
  await expect(query).toHaveText(/leq temp_min -1.5$/);
  await menuOf('wind');
  await popup.getByRole('button', { name: 'Hide column' }).click();
  await expect(query).toHaveText(/drop wind$/);
  const sort = table.getByRole('button', { name: 'temp_min', exact: true });
  await sort.click();
  await expect(rowOf(table, 1)).toHaveText(['2014-11-29', '3.6', '4.4', '-4.3', 'snow']);
  await sort.click();
  const built = `${WEATHER} | isin weather snow fog | leq temp_min -1.5 | drop wind | sort temp_min desc`;
  await expect(query).toHaveText(built);

  await rowOf(table, 1).last().click({ button: 'right' });
  await page.getByRole('menuitem', { name: /^Leave out/ }).click();
  await expect(query).toHaveText(/\| ne weather \w+$/);
  await table.getByRole('button', { name: 'Undo the last step' }).click();
  await expect(query).toHaveText(built);
  await rowOf(table, 1).last().click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Replace this value…' }).click();
  await page.locator('.jp-Dialog input').fill("it's cold");
  await page.locator('.jp-Dialog .jp-mod-accept').click();
  await expect(rowOf(table, 1).last()).toHaveText("it's cold");
  await expect(query).toHaveText(/\| recode weather \w+ "it's cold"$/);
  await table.getByRole('button', { name: 'Undo the last step' }).click();
  await expect(query).toHaveText(built);

  await menuOf('date');
  await popup.getByLabel('At least').fill('soon');
  await popup.getByLabel('At least').press('Enter');
  await expect(table.getByRole('alert')).toContainText('"soon" is not one');
  await expect(query).toHaveText(built);

  await table.getByRole('button', { name: 'Copy the query' }).click();
  await expect.poll(() => clipboard(page)).toBe(built);
  await table.getByRole('button', { name: 'Show the URL form' }).click();
  const dialog = page.locator('.jp-Dialog');
  const url =
    'from-data~Iseattle~_weather.csv/isin-weather-snow-fog/leq-temp_min-~_1.5/drop-wind/sort-temp_min-desc';
  await expect(dialog.locator('.lq-Query')).toHaveText(url);
  await snap(page, 'url');
  await dialog.getByRole('button', { name: 'Copy' }).click();
  await expect.poll(() => clipboard(page)).toBe(url);
  await table.getByRole('button', { name: 'Insert as a cell' }).click();
  await expectLines(await cell(page, 1), ['%%lq', ...built.split(' | ')]);
});

async function expectAccessible(page, selector) {
  const { violations } = await new AxeBuilder({ page }).include(selector).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.flatMap(({ nodes }) => nodes.map(node => node.html + node.failureSummary))
  ).toEqual([]);
}

async function dragAcross(page, from, to) {
  await from.hover();
  await page.mouse.down();
  const { x, y, width, height } = await to.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
}

test('brushes, chips, headers and panels change the query, by mouse and by keyboard', async ({
  page,
  folder
}) => {
  const odd = [' abc', 'abc', 'abc '].map(text => ({
    text,
    x: 1.2345e-7,
    long: { a: 'z'.repeat(900) }
  }));
  fs.writeFileSync(path.join(folder, 'odd.json'), JSON.stringify(odd));
  await runCells(page, folder, [`%lq ${WEATHER}`, '%lq from odd.json']);
  let table = await cell(page, 0);
  const [grid, popup] = [table.getByRole('grid'), page.locator('.lq-Popup')];
  const button = name => table.getByRole('button', { name, exact: true });
  const header = name =>
    table
      .getByRole('columnheader')
      .filter({ has: page.getByRole('button', { name, exact: true }) });
  const expectSteps = (...steps) =>
    expect(table.locator('.lq-Query')).toHaveText([WEATHER, ...steps].join(' | '));
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  // The other summaries follow while the button is still down.
  const bars = header('temp_max').getByRole('option');
  await expect(table.locator('.lq-Summary')).toHaveCount(6);
  await grid.evaluate(node => (node.scrollTop = 600));
  await dragAcross(page, bars.nth(14), bars.nth(17));
  await expect(header('weather')).toContainText(/text\s*sun/);
  await page.mouse.up();
  await expectSteps('geq temp_max 26', 'lt temp_max 34');
  await expect(rowOf(table, 1)).toHaveCount(6);
  await expect(header('temp_max')).toContainText(/-1.6\s*35.6/);
  await expect(header('temp_max').getByRole('option', { selected: true })).toHaveCount(4);
  await bars.nth(12).click({ modifiers: ['Shift'] });
  await expectSteps('geq temp_max 22', 'lt temp_max 34');
  await header('weather').getByRole('option').first().click();
  await button('weather = sun').click();
  await popup.getByLabel('fog').check();
  await expectAccessible(page, '.lq-Popup');
  await popup.getByRole('button', { name: 'Filter', exact: true }).click();
  await button('Clear geq temp_max 22 | lt temp_max 34').click();
  await expectSteps('isin weather sun fog');

  await button('date').click({ button: 'right' });
  await expect(page.locator('.lm-Menu')).toHaveCount(0);
  await popup.getByRole('button', { name: 'Pick the first day' }).waitFor();
  await popup.locator('[type=date]').first().fill('2015-06-01');
  await popup.getByLabel('At least').press('Enter');
  await expectSteps('isin weather sun fog', 'geq date 2015-06-01');
  await button('Columns').click();
  await table.getByLabel('Find a column').fill('win');
  await press('Enter');
  await expect(table.locator('.lq-Statistics')).toContainText(/Missing0 .*Median/);
  await expectAccessible(page, '.lq-Table');
  await snap(page, 'brushed');
  await table.getByLabel('Type', { exact: true }).selectOption('text');
  await button('Convert').click();
  await button('Close the panel').click();
  await button('Clear all').click();
  await expectSteps('to_text wind');
  await expect(table.locator('.lq-Chip')).toHaveCount(0);

  await button('weather').click();
  await button('temp_min').click({ modifiers: ['Shift'] });
  await expect(table.locator('[aria-sort]')).toHaveCount(2);
  await expect(button('temp_min')).toBeFocused();
  await dragAcross(page, button('weather'), button('precipitation'));
  await page.mouse.up();
  await expect(table.getByRole('columnheader').nth(1)).toContainText('weather');
  await button('weather').press('F2');
  await page.keyboard.type('sky\n');
  await expect(button('sky')).toBeFocused();
  await expect(header('sky')).toHaveAttribute('aria-sort', 'ascending');
  await press('Tab', 'Enter');
  await popup.getByRole('button', { name: 'Pin to the left' }).press('Enter');
  await expect(rowOf(table, 1).first()).toHaveText('drizzle');
  await expect(rowOf(table, 1).first()).toHaveClass(/lq-mod-pinned/);
  await header('temp_min').getByRole('listbox').focus();
  await press('Home', 'Shift+ArrowRight', 'Enter', 'Control+f');
  await page.keyboard.type('SNO\n');
  await expectSteps(
    ...['to_text wind', 'sort weather temp_min', 'select date weather *', 'rename weather sky'],
    ...['select sky *', 'geq temp_min -8', 'lt temp_min -4', 'search SNO']
  );

  table = await cell(page, 1);
  await rowOf(table, 1).last().click();
  await press('d', 'd', 'Enter');
  await expect(page.getByRole('menuitem', { name: 'Inspect the value' })).toBeVisible();
  await press('Escape');
  await expect(table.getByRole('grid')).toBeFocused();
  await press('Space');
  await expect(table.getByLabel('Whole value')).toContainText('z'.repeat(900));
  await expect(header('text').getByRole('option')).toHaveText([/^·abc3/, /^abc3/, /^abc·3/]);
  await button('x').focus();
  await press(...Array(4).fill('Shift+ArrowLeft'));
  await expect(rowOf(table, 1).nth(1)).toHaveText(/^(≈1[.\d]*e-7|##)$/);
  await expectAccessible(page, '.lq-Table');
  await snap(page, 'inspector');
  await expect(page.locator('.jp-CodeCell')).toHaveCount(2);
});

test('a result of df.query pages, and clicks extend its query', async ({ page, folder }) => {
  await runCells(page, folder, [
    `const days = %lq ${WEATHER}`,
    'await days.query`filter wind > ${0}`'
  ]);
  const table = await cell(page, 1);
  await expect(table.locator('.lq-Summary')).toHaveCount(6);
  await table.getByRole('grid').evaluate(node => (node.scrollTop = node.scrollHeight));
  await expect(rowOf(table, 1461).first()).toHaveText('2015-12-31');
  await table.getByRole('button', { name: 'wind', exact: true }).click();
  await expect(table.locator('.lq-Query')).toHaveText('var days | filter wind > 0 | sort wind');
});

test('values show as they are, and can be copied and downloaded', async ({ page, folder }) => {
  await runCells(page, folder, [
    `await lq.DataFrame.from({ id: [9007199254740993n, 2n, null], text: ['a<b>c', '', null], note: ['x\\ty', 'z', 'w'] })`
  ]);
  const table = await cell(page, 0);
  await expect(rowOf(table, 1).first()).toHaveText('9007199254740993');
  await expect(rowOf(table, 1).first()).toHaveCSS('text-align', 'right');
  await expect(rowOf(table, 1).nth(1)).toHaveText('a<b>c');
  await expect(rowOf(table, 2).nth(1)).toHaveText('');
  await expect(rowOf(table, 3).nth(1)).toHaveClass(/lq-mod-missing/);
  await expect(table.getByRole('columnheader').first()).toContainText('33% missing');

  await rowOf(table, 1).first().click();
  await page.keyboard.press('Shift+ArrowDown');
  await page.keyboard.press('Shift+End');
  await page.keyboard.press('Control+c');
  await expect.poll(() => clipboard(page)).toBe('9007199254740993\ta<b>c\t"x\ty"\n2\t""\tz');

  for (const [format, start] of [
    ['csv', 'id,text,note\n9007199254740993,a<b>c'],
    ['xlsx', 'PK'],
    ['parquet', 'PAR1']
  ]) {
    await table.getByRole('button', { name: 'Download' }).click();
    const saved = page.waitForEvent('download');
    await page.getByRole('menuitem', { name: `Download as ${format}`, exact: true }).click();
    expect(fs.readFileSync(await (await saved).path(), 'latin1').slice(0, start.length)).toBe(
      start
    );
  }
});

test('reopened with a new kernel, a table runs nothing until asked', async ({ page, folder }) => {
  const file = await runCells(page, folder, [`%lq ${WEATHER}`, '%lq queries_status-yes']);
  await expect(await cell(page, 1)).toContainText("status: 'ready'");
  await run(page, 'docmanager:save');
  await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.shutdown());
  await run(page, 'docmanager:save');
  await run(page, 'application:close');
  await open(page, file);
  await untilIdle(page);

  const table = await cell(page, 0);
  await expect(table).toContainText('Showing 50 rows × 6 columns, as saved with the notebook.');
  await expect(rowOf(table, 1).first()).toHaveText('2012-01-01');
  await page.notebook.runCell(1, true);
  await expect((await cell(page, 1)).locator('.jp-OutputArea-output')).toHaveText('[]');
  await table.getByRole('button', { name: 'Run the query' }).click();
  await expect(table.getByRole('grid')).toHaveAttribute('aria-rowcount', '1462');
});
