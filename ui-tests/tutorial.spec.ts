// The README's first example and the tutorial, followed as they are written. `npm run pictures` keeps what they see.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {
  cell,
  expect,
  expectLines,
  notebookOf,
  plotted,
  ROOT,
  run,
  runInPanel,
  SERVER_ROOT,
  snap,
  test,
  untilIdle,
  open,
  writeNotebook,
  button,
  field
} from './helpers';

const textOf = page => fs.readFileSync(path.join(ROOT, page), 'utf8');
const fences = (page, tag) =>
  [...textOf(page).matchAll(/^```(.*)\n([^]*?)\n```$/gm)]
    .filter(found => found[1] === tag)
    .map(found => found[2]);

test.use({ viewport: { width: 1400, height: 820 } });

// The reader's server starts among the examples, so paths begin with data/.
const MADE = ['data', 'strikes.ipynb', 'strikes.html'];
test.beforeEach(() =>
  fs.cpSync(path.join(ROOT, 'examples', 'data'), path.join(SERVER_ROOT, 'data'), {
    recursive: true
  })
);
test.afterEach(() =>
  MADE.forEach(name => fs.rmSync(path.join(SERVER_ROOT, name), { recursive: true, force: true }))
);

async function doubleClick(page, name) {
  await run(page, 'filebrowser:go-to-path', { path: 'data' });
  await page.locator('.jp-DirListing-item', { hasText: name }).dblclick();
  const bench = page.locator('.lq-Workbench');
  await expect(bench.locator('.lq-Summary').first()).toBeVisible();
  return bench;
}

test("the README's first example", async ({ page }) => {
  await page.setViewportSize({ width: 1400, height: 520 });
  const bench = await doubleClick(page, 'seattle-weather.csv');
  await run(page, 'application:toggle-left-area');
  await runInPanel(bench, fences('README.md', 'lq')[0]);
  await expect(bench.locator('.barlayer .point')).toHaveCount(12);
  await button(bench, 'Chart').click();
  await expect(bench.locator('.lq-ChartBuilder .js-plotly-plot')).toContainText('Rain in Seattle');
  expect((await plotted(bench.locator('.lq-ChartBuilder')))[0].y[0]).toBeCloseTo(466, 9);
  await snap(page, 'readme');
});

test('the tutorial, from a double-click to a report', async ({ page }) => {
  const bench = await doubleClick(page, /double-click `(.*?)`/.exec(textOf('docs/tutorial.md'))[1]);
  const form = bench.locator('.lq-StepForm');
  const start = async title => {
    await button(bench, 'Add step').click();
    await bench.getByRole('option').getByText(title, { exact: true }).click();
  };
  const add = async () => {
    await button(form, 'Add').click();
    await expect(form).toBeHidden();
  };
  await expect(bench.locator('.lq-Size')).toHaveText('10,000 rows × 14 columns');
  await snap(page, 'tutorial-open');
  await run(page, 'application:toggle-left-area');

  await button(bench, 'Filter or hide Effect Amount of damage').click();
  await button(page, 'Rename').click();
  await page.getByLabel('New name for Effect Amount of damage').fill('damage');
  await page.keyboard.press('Enter');
  await expect(button(bench, 'damage')).toBeVisible();
  await start('Filter by a formula');
  await form.locator('.cm-content').fill(`not starts_with("Wildlife Species", 'Unknown')`);
  await add();
  await start('New column');
  await field(form, 'Name').fill('damaged');
  await field(form, 'Formula').fill(`damage != 'None'`);
  await add();
  await expect(bench.locator('.lq-Step').last()).toContainText('1,991 rows');

  await start('Summarize');
  await field(form, 'Name').fill('strikes');
  await button(form, 'Add a statistic').click();
  await field(form, 'Statistic').last().selectOption('Mean');
  await field(form, 'Of column').last().selectOption('damaged');
  await field(form, 'Name').last().fill('share');
  await field(form, 'Group by').selectOption('Wildlife Species');
  await expect(form).toContainText('Preview: 33 rows');
  await snap(page, 'tutorial-summarize');
  await add();
  await start('Filter rows');
  await field(form, 'Column').selectOption('strikes');
  await field(form, 'Test').selectOption('is at least');
  await field(form, 'Value').fill('30');
  await add();
  await start('Sort');
  await field(form, 'Column').selectOption('share');
  await field(form, 'Order').selectOption('Descending');
  await add();
  await expectLines(bench, fences('docs/tutorial.md', 'lq').at(-1).split('\n'));

  await button(bench, 'Chart').click();
  const builder = bench.locator('.lq-ChartBuilder');
  await field(builder, 'Y').selectOption('share');
  await field(builder, 'Title').fill('Share of strikes that did damage');
  await expect(builder.locator('.js-plotly-plot')).toContainText('that did damage');
  const [bars] = await plotted(builder);
  expect([bars.y.slice(0, 2), bars.x.slice(0, 2)]).toEqual([
    ['White-tailed deer', 'Canada goose'],
    [20 / 34, 106 / 190]
  ]);
  await snap(page, 'tutorial-chart');

  writeNotebook(path.join(SERVER_ROOT, 'strikes.ipynb'), ['']);
  await open(page, path.join(SERVER_ROOT, 'strikes.ipynb'));
  await untilIdle(page);
  await page.getByRole('tab', { name: 'birdstrikes.csv' }).click();
  await button(bench, 'Insert as a cell').first().click();
  const [bound, template] = fences('docs/tutorial.md', 'ts');
  await untilIdle(page);
  const first = await cell(page, 0);
  await expectLines(first, ['%%lq', ...bound.split('\n').slice(1)]);
  await first.locator('.cm-content').fill(bound);
  await page.keyboard.press('Shift+Enter');
  const second = await cell(page, 1);
  await second.locator('.cm-content').fill(template);
  await page.keyboard.press('Control+Enter');
  const report = notebookOf(page).locator('.jp-OutputArea').last();
  await expect(report).toContainText('those by the White-tailed deer most often');
  await expect(report.locator('.barlayer .point')).toHaveCount(18);
  await page.setViewportSize({ width: 1400, height: 850 });
  await report.evaluate(node => node.scrollIntoView({ block: 'end' }));
  await snap(page, 'tutorial-report');

  await run(page, 'docmanager:save');
  const words = '-m jupyter nbconvert --to html --no-input strikes.ipynb'.split(' ');
  execFileSync(process.env.LIQUER_PYTHON, words, { cwd: SERVER_ROOT, stdio: 'pipe' });
  const html = fs.readFileSync(path.join(SERVER_ROOT, 'strikes.html'), 'utf8');
  expect(html).toMatch(/<strong>White-tailed deer<\/strong>[^]*<img[^>]*image\/svg/);
});
