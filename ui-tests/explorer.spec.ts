import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  clipboard,
  expect,
  expectAccessible,
  expectLines,
  notebookOf,
  open,
  openPanel,
  plotted,
  rowOf,
  run,
  runCells,
  runInPanel,
  snap,
  test,
  untilIdle,
  writeNotebook,
  button
} from './helpers';

const WEATHER = 'from data/seattle-weather.csv';
const queryOf = panel => panel.getByRole('textbox', { name: 'Query' });

/** Fill the form's last control with this label. */
async function fillField(panel, label, value) {
  const control = panel.locator('.lq-StepForm').getByLabel(label, { exact: true }).last();
  await ((await control.evaluate(node => node.tagName)) === 'SELECT'
    ? control.selectOption(value)
    : control.fill(value));
}

async function addStep(panel, command, fields, submit = true) {
  await button(panel, 'Add step').click();
  const form = panel.locator('.lq-StepForm');
  await panel.getByLabel('Search steps').fill(command);
  await panel.getByLabel('Search steps').press('Enter');
  for (const [label, value] of fields) await fillField(panel, label, value);
  if (submit) await button(form, 'Add').click();
}

const sessionsOf = async request =>
  (await (await request.get('/api/sessions')).json()).filter(session => session.type === 'liquer');

test('from a file to a bar chart by mouse and forms, and into a cell', async ({
  page,
  folder,
  tmpPath
}) => {
  fs.mkdirSync(path.join(folder, 'work'));
  writeNotebook(path.join(folder, 'work', 'strikes.ipynb'), ['']);
  await open(page, path.join(folder, 'work', 'strikes.ipynb'));
  await untilIdle(page);
  await run(page, 'liquer:explore', { query: 'from data/birdstrikes.csv', folder: tmpPath });
  const panel = page.locator('#liquer-explorer');
  await expect(panel.locator('.lq-Size')).toHaveText('10,000 rows × 14 columns');
  expect((await panel.boundingBox()).width).toBeLessThanOrEqual(260);

  await addStep(
    panel,
    'eq',
    [
      ['Column', 'Origin State'],
      ['Value', 'New York']
    ],
    false
  );
  await expect(panel.locator('datalist option[value="New York"]')).toBeAttached();
  await expectAccessible(page, '#liquer-explorer');
  await snap(page, 'form');
  await button(panel, 'Add').click();
  await expect(panel.locator('.lq-Step').nth(1)).toContainText('391 rows');
  await addStep(panel, 'groupby_mean', [
    ['Column', 'Speed IAS in knots'],
    ['Keys', 'Phase of flight']
  ]);
  await expect(panel.locator('.lq-Size')).toHaveText(/2 columns/);
  await addStep(
    panel,
    'chart',
    [
      ['Kind', 'bar'],
      ['Column', 'Phase of flight']
    ],
    false
  );
  await button(panel, 'Add another').click();
  await fillField(panel, 'Column', 'Speed IAS in knots');
  await button(panel, 'Add option').click();
  await fillField(panel, 'Option', 'title');
  await fillField(panel, 'Value', 'Mean speed');
  await snap(page, 'options');
  await button(panel, 'Add').click();
  await expect(panel.locator('.barlayer .point').first()).toBeAttached();
  await expectLines(panel, [
    'from ../data/birdstrikes.csv',
    'eq "Origin State" "New York"',
    'groupby_mean "Speed IAS in knots" "Phase of flight"',
    'chart bar "Phase of flight" "Speed IAS in knots" title="Mean speed"'
  ]);
  await expect(panel.locator('.lq-Step').first()).toContainText('cached');
  const [previewed] = await plotted(panel);

  const rows = fs
    .readFileSync(path.join(folder, 'data', 'birdstrikes.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map(line => line.split(','));
  const speeds = rows
    .filter(row => row[5] === 'New York' && row[6] === 'Approach' && row[13])
    .map(row => Number(row[13]));
  expect(previewed.y[previewed.x.indexOf('Approach')]).toBeCloseTo(
    speeds.reduce((a, b) => a + b) / speeds.length,
    9
  );

  await button(panel, 'Insert as a cell').click();
  await notebookOf(page)
    .getByRole('button', { name: /^Run this cell and advance/ })
    .click();
  const inline = await cell(page, 0);
  await expect(inline.locator('.barlayer .point').first()).toBeAttached();
  expect(await plotted(inline)).toMatchObject([{ x: previewed.x, y: previewed.y }]);
  await snap(page, 'explorer');
});

test('text and steps stay in step, with undo, previews and errors in place', async ({
  page,
  folder,
  tmpPath
}) => {
  await runCells(page, folder, ['1']);
  await run(page, 'liquer:explore', {
    query: 'from-data~Iseattle~_weather.csv/head-100',
    folder: tmpPath
  });
  const panel = page.locator('#liquer-explorer');
  const steps = panel.locator('.lq-Step');
  await expect(steps.last()).toContainText('100 rows');

  await button(panel, 'date').click();
  await expectLines(panel, [WEATHER, 'head 100', 'sort date']);
  await button(panel, 'Move step 3 up').click();
  await expectLines(panel, [WEATHER, 'sort date', 'head 100']);
  await button(panel, 'Edit step 3').click();
  await panel.getByRole('combobox', { name: 'Count', exact: true }).fill('7');
  await button(panel, 'Apply').click();
  await expect(panel.locator('.lq-Size')).toHaveText('7 rows × 6 columns');
  await steps
    .first()
    .locator('.lq-Step-label')
    .click({ position: { x: 30, y: 8 } });
  await expect(panel.locator('.lq-Size')).toHaveText('1,461 rows × 6 columns');
  await button(panel, 'Remove step 2').click();
  await expectLines(panel, [WEATHER, 'head 7']);
  await button(panel, 'Undo').click();
  await expectLines(panel, [WEATHER, 'sort date', 'head 7']);

  await queryOf(panel).fill(`${WEATHER} | eq weather `);
  await expect(steps).toHaveCount(2);
  await page.keyboard.type('sn');
  await expect(page.getByRole('option', { name: /^snow/ })).toBeVisible();
  await page.keyboard.press('Tab');
  await expect(queryOf(panel)).toHaveText(`${WEATHER} | eq weather snow`);
  await page.keyboard.press('Shift+Tab');
  await expect(panel.getByRole('note')).toContainText('eq COLUMN VALUE…');

  await queryOf(panel).fill(`${WEATHER}  # Seattle`);
  await page.keyboard.press('Alt+Enter');
  await page.keyboard.type('head 3');
  await page.keyboard.press('Enter');
  await expect(panel.locator('.lq-Size')).toHaveText('3 rows × 6 columns');
  await addStep(panel, 'filter', [['Keep rows where', "weather = 'rain'"]]);
  await expectLines(panel, [`${WEATHER}  # Seattle`, 'head 3', "filter weather = 'rain'"]);

  await runInPanel(panel, `${WEATHER}  # Seattle\nfilter wether = 'snow'\nhead`);
  await expect(panel.getByRole('alert').first()).toContainText(
    'No column "wether". Did you mean "weather"?'
  );
  await expect
    .poll(async () => (await panel.locator('.lq-Underline').allTextContents()).join(''))
    .toBe('wether');
  await expect(steps.nth(1)).toContainText('failed');
  await expect(panel.locator('.lq-Size')).toHaveText('1,461 rows × 6 columns');
  await snap(page, 'error');
  await runInPanel(panel, `${WEATHER} | Eq`);
  await expect(panel.getByRole('alert').first()).toContainText('Expected a command name');
  await expect(panel.locator('.lq-Underline')).toHaveText('E');
});

test('the catalogue, the ways out, and accessibility in both themes', async ({ page, folder }) => {
  fs.writeFileSync(
    path.join(folder, 'recipes.yaml'),
    `RECIPES:\n  - ${WEATHER} | count weather | kinds.csv\n`
  );
  fs.writeFileSync(path.join(folder, 'odd.csv'), 'day;n\n01/02/2024;1,5\n');
  await runCells(page, folder, [
    'const fruit = [{ name: "fig" }];',
    `%lq ${WEATHER}`,
    `%lq ${WEATHER} | chart histogram wind`
  ]);
  const panel = await openPanel(page);
  await button(panel, 'Browse data').click();
  for (const branch of ['Store', 'Variables', 'Cache']) await button(panel, branch).click();
  await expect(panel.getByRole('button', { name: /^kinds.csv/ })).toContainText('recipe');
  await expect(panel.getByRole('button', { name: /^fruit/ })).toContainText('list of 1');
  const cached = panel.locator('.lq-Row', { has: page.getByTitle(WEATHER, { exact: true }) });
  await expect(cached).toContainText('kB');
  await expectAccessible(page, '#liquer-explorer');
  await snap(page, 'data');
  await button(cached, 'Remove from the cache').click();
  await expect(cached).toHaveCount(0);

  await panel
    .getByRole('button', { name: /^odd.csv/ })
    .first()
    .click();
  await panel.getByRole('tab', { name: 'Details (1 warning)' }).click();
  await expect(panel.locator('.lq-Details')).toContainText(
    /separated by semicolon.*day and month.*Sources\s*odd.csv/s
  );
  await expectAccessible(page, '#liquer-explorer');
  await panel.getByRole('tab', { name: 'Result' }).click();
  await panel.getByRole('tab', { name: 'Data' }).click();
  await panel.getByRole('button', { name: /^kinds.csv/ }).click();
  await expect(rowOf(panel, 1)).toHaveText(['drizzle', '53']);

  await button(panel, 'Copy the query').click();
  await expect.poll(() => clipboard(page)).toBe('-R/kinds.csv/-/dr');
  await button(panel, 'Download the result').click();
  const download = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Download as tsv' }).click();
  expect(fs.readFileSync(await (await download).path(), 'utf8')).toContain('drizzle\t53');
  await button(panel, 'Save the result as a file').click();
  await page.locator('.jp-Dialog input').fill('out/kinds.json');
  await page.locator('.jp-Dialog .jp-mod-accept').click();
  await expect
    .poll(() => fs.existsSync(path.join(folder, 'out', '__metadata__', 'kinds.json.json')))
    .toBe(true);
  await expect(page.locator('.jp-toast-message')).toHaveText(
    /^Saved kinds.json in the folder .*out\.$/
  );
  await button(page, 'Show the folder').click();
  await expect(page.locator('.jp-DirListing-item', { hasText: 'kinds.json' })).toBeVisible();
  await openPanel(page);

  await panel.getByRole('tab', { name: 'Commands' }).click();
  await panel.getByLabel('Search commands').fill('shout');
  await page.notebook.addCell(
    'code',
    '/** In capitals. */ lq.command(function shout(text: string) { return text.toUpperCase(); });'
  );
  await page.notebook.runCell((await page.notebook.getCellCount()) - 1, true);
  await expect(panel.locator('.lq-Command')).toHaveText([/shout.*In capitals/]);
  await expectAccessible(page, '#liquer-explorer');

  await panel.getByRole('tab', { name: 'Explore' }).click();
  await cell(page, 1);
  for (const theme of ['setDarkTheme', 'setLightTheme']) {
    await page.theme[theme]();
    await expectAccessible(page, '#liquer-explorer');
    await expectAccessible(page, '.jp-Notebook .lq-Output');
  }
  await button(panel, 'Open the result in the main area').click();
  await expect(rowOf(page.locator('.lq-Workbench'), 5)).toHaveText(['sun', '640']);
  await snap(page, 'main');
});

test('forms for a join and a sort need no escapes, and the keyboard keeps its place', async ({
  page,
  folder
}) => {
  await runCells(page, folder, ['1']);
  const panel = await openPanel(page);
  await runInPanel(panel, 'from data/stocks.csv');
  await expect(panel.locator('.lq-Size')).toHaveText('560 rows × 3 columns');
  await addStep(panel, 'left_join', [
    ['Other table', 'data/seattle-weather.csv'],
    ['Key in this table', 'date']
  ]);
  await expect(panel.locator('.lq-Size')).toHaveText('560 rows × 8 columns');
  await addStep(panel, 'sort', [
    ['Column', 'price'],
    ['Order', 'desc']
  ]);
  await expectLines(panel, [
    'from data/stocks.csv',
    `left_join (${WEATHER}) date`,
    'sort price desc'
  ]);
  await expect(rowOf(panel, 1).first()).toHaveText('GOOG');

  await button(panel, 'symbol').press('Enter');
  await expect(rowOf(panel, 1).first()).toHaveText('AAPL');
  await expect(button(panel, 'symbol')).toBeFocused();
  // A summary is a stop too, once it has arrived.
  const isThere = () => page.evaluate(() => document.activeElement.textContent === 'weather');
  for (let presses = 0; presses < 21 && !(await isThere()); presses++)
    await page.keyboard.press('Tab', { delay: 60 });
  await expect(button(panel, 'weather')).toBeFocused();
});

test('a result in the main area stays with its own folder, and is back after a reload', async ({
  page,
  folder
}) => {
  for (const name of ['a', 'b']) {
    fs.mkdirSync(path.join(folder, name));
    fs.writeFileSync(path.join(folder, name, 's.csv'), `k\n${name}2\n${name}1\n`);
    writeNotebook(path.join(folder, name, `${name}.ipynb`), ['']);
  }
  await open(page, path.join(folder, 'a', 'a.ipynb'));
  await untilIdle(page);
  const panel = await openPanel(page);
  await runInPanel(panel, 'from s.csv');
  await button(panel, 'Open the result in the main area').click();
  const result = page.locator('.lq-Workbench');
  await expect(rowOf(result, 1)).toHaveText(['a2']);
  await open(page, path.join(folder, 'b', 'b.ipynb'));
  await expect(queryOf(panel)).toHaveText('from ../a/s.csv');
  const tab = page.locator('.lm-DockPanel-tabBar .lm-TabBar-tab', { hasText: /^s$/ });
  const saved = page.waitForResponse(
    response =>
      response.url().includes('api/workspaces') &&
      /"current":"liquer-result/.test(response.request().postData()) &&
      response.request().postData().includes('sort k')
  );
  await tab.click();
  await button(result, 'k').click();
  await expect(rowOf(result, 1)).toHaveText(['a1']);

  await saved;
  await page.reload({ waitForIsReady: false });
  await tab.click();
  await button(result, 'Run the query').click();
  await expect(rowOf(result, 1)).toHaveText(['a1']);
});

test('beside a Python notebook it starts one kernel, and keeps it and its history over a reload', async ({
  page,
  folder,
  tmpPath,
  request
}) => {
  writeNotebook(path.join(folder, 'python.ipynb'), ['1'], 'python3');
  await open(page, path.join(folder, 'python.ipynb'));
  await page.keyboard.press('Control+Alt+q');
  const panel = page.locator('#liquer-explorer');
  await expect(panel.locator('.lq-Kernel')).toHaveText(/Own kernel.*not started/);
  await snap(page, 'empty');
  expect(await sessionsOf(request)).toEqual([]);

  await run(page, 'liquer:explore', { query: `${WEATHER} | count`, folder: tmpPath });
  await expect(rowOf(panel, 1)).toHaveText(['1461']);
  await button(panel, 'Add to favourites').click();
  await page.locator('.jp-Dialog input').fill('All days');
  await page.locator('.jp-Dialog .jp-mod-accept').click();
  const [session] = await sessionsOf(request);
  await page.waitForResponse(
    response =>
      response.url().includes('api/workspaces') &&
      response.request().postData()?.includes('All days')
  );

  await page.reload({ waitForIsReady: false });
  await expect(queryOf(panel)).toHaveText(/count$/);
  await expect(panel.locator('.lq-Kernel')).toHaveText(/Own kernel.*ready/);
  await panel.getByRole('tab', { name: 'History' }).click();
  await expect(panel.locator('.lq-History .lq-Row')).toHaveCount(2);
  await expectAccessible(page, '#liquer-explorer');
  await panel.getByRole('button', { name: /^All days/ }).click();
  await expect(panel.locator('.lq-Step').last()).toContainText('cached');
  expect((await sessionsOf(request)).map(({ kernel }) => kernel.id)).toEqual([session.kernel.id]);

  // With no notebook open, one is made.
  await page.evaluate(() =>
    [...window.jupyterapp.shell.widgets('main')].forEach(each => each.dispose())
  );
  await button(panel, 'Insert as a cell').click();
  await expect(notebookOf(page).locator('.cm-content')).toHaveText(/^%%lqfrom .*count$/);
  await untilIdle(page);
  await expect(panel.locator('.lq-Table')).toHaveAttribute('data-state', 'live');
  await run(page, 'notebook:run-all-cells');
  await expect(rowOf(notebookOf(page), 1)).toHaveText(['1461']);
});

test('a slow reply, a busy kernel, a restart and a death each show plainly and recover', async ({
  page,
  folder
}) => {
  const commands = `lq.firstCommand(async function after(ms: number) { await new Promise(done => setTimeout(done, ms)); return 'waited ' + ms; }, { volatile: true });
lq.firstCommand(function die() { process.kill(process.pid, 'SIGKILL'); });`;
  await runCells(page, folder, [commands]);
  const panel = await openPanel(page);
  const status = panel.locator('.lq-Kernel');
  const result = panel.locator('.lq-Plain');

  await runInPanel(panel, 'after-1500');
  await runInPanel(panel, 'after-1');
  await expect(result).toHaveText('waited 1');
  await page.waitForTimeout(1800);
  await expect(result).toHaveText('waited 1');
  await runInPanel(panel, 'after-60000');
  await expect(button(panel, 'Cancel (Escape)')).toBeVisible();
  await expect(status).toContainText('working');
  await queryOf(panel).press('Escape');
  await expect(result).toHaveCount(0);
  await expect(button(panel, 'Download the result')).toBeDisabled();
  await expect(button(panel, 'Run (Enter)')).toBeVisible();

  await page.evaluate(() => {
    const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
    return new Promise(
      resolve =>
        (kernel.requestExecute({ code: 'console.log(1); while (true) {}' }).onIOPub = ({
          header
        }) => header.msg_type === 'stream' && resolve(null))
    );
  });
  await runInPanel(panel, 'after-2');
  await expect(status).toContainText('busy');
  await expect(panel.getByText('Waiting for the kernel…')).toBeVisible();
  await run(page, 'notebook:interrupt-kernel');
  await expect(result).toHaveText('waited 2');

  await runInPanel(panel, 'die');
  await expect(panel.getByRole('alert').first()).toHaveText(/The kernel (restarted|died)/);
  await page.locator('.jp-Dialog .jp-mod-accept').click();
  await runInPanel(panel, `${WEATHER} | count`);
  await expect(rowOf(panel, 1)).toHaveText(['1461']);

  await page.evaluate(
    () => void window.jupyterapp.shell.currentWidget.sessionContext.restartKernel()
  );
  await expect(panel).toContainText('The kernel no longer holds this result');
  await expect(status).toContainText('ready');
  await runInPanel(panel, `${WEATHER} | eq weather snow | count`);
  await expect(rowOf(panel, 1)).toHaveText(['26']);
});

test('the launcher and the settings editor know LiQuer, and start-up loads under 150 KB', async ({
  page
}) => {
  const loaded = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(entry => entry.name.includes('extensions/jupyterlab-liquer/'))
      .map(entry => entry.decodedBodySize)
  );
  expect(loaded.length).toBeGreaterThan(1);
  expect(loaded.reduce((a, b) => a + b)).toBeLessThan(150_000);
  await page.locator('.jp-LauncherCard', { hasText: 'LiQuer Explorer' }).click();
  await expect(queryOf(page.locator('#liquer-explorer'))).toBeFocused();
  await run(page, 'settingeditor:open', { query: 'LiQuer' });
  await expect(page.getByText('Table height').first()).toBeVisible();
});
