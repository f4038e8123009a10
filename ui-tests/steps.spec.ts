import AxeBuilder from '@axe-core/playwright';
import { expect, expectLines, openPanel, rowOf, run, snap, test } from './helpers';

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const field = (scope, name) => scope.locator(`:is(.lq-Input, .cm-content)[aria-label="${name}"]`);

async function expectAccessible(page, selector) {
  const { violations } = await new AxeBuilder({ page }).include(selector).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(node => `${id}: ${node.html}`))).toEqual([]);
}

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
  await expect(page.getByRole('option', { name: /^round/ })).toBeVisible();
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
