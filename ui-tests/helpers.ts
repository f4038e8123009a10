import AxeBuilder from '@axe-core/playwright';
import { expect, test as galata } from '@jupyterlab/galata';
import fs from 'node:fs';
import path from 'node:path';

export const ROOT = path.resolve(__dirname, '..');
export const SERVER_ROOT = process.env.JUPYTERLAB_GALATA_ROOT_DIR;

export const test = galata.extend({
  // Galata's tracking of kernels fails on the empty answer to an interrupt. Sessions are still tracked.
  kernels: null,
  // The test's own folder, with the sample files in data/.
  folder: async ({ tmpPath }, use) => {
    const folder = path.join(SERVER_ROOT, tmpPath);
    fs.cpSync(path.join(ROOT, 'examples', 'data'), path.join(folder, 'data'), { recursive: true });
    await use(folder);
  }
});

export { expect };

export const run = (page, command, args = {}) =>
  page.evaluate(
    ([id, given]) => window.jupyterapp.commands.execute(id, given).then(() => null),
    [command, args]
  );

export function writeNotebook(file, sources, kernel = 'liquer') {
  const cells = sources.map((source, index) => ({
    cell_type: 'code',
    id: `c${index}`,
    metadata: {},
    execution_count: null,
    outputs: [],
    source
  }));
  const metadata = { kernelspec: { name: kernel, display_name: kernel } };
  fs.writeFileSync(file, JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 5 }));
}

export async function open(page, file, options = {}) {
  await run(page, 'docmanager:open', { path: path.relative(SERVER_ROOT, file), ...options });
  await expect(notebookOf(page).locator('.jp-Cell').first()).toBeVisible();
}

export async function untilIdle(page) {
  await page.waitForFunction(
    () => window.jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'
  );
}

export const notebookOf = page => page.locator('.jp-NotebookPanel').last();

/** Open a new notebook with these cells, and run them all. */
export async function runCells(page, folder, sources) {
  const file = path.join(folder, 'test.ipynb');
  writeNotebook(file, sources);
  await open(page, file);
  await untilIdle(page);
  await run(page, 'notebook:run-all-cells');
  return file;
}

/** Scroll to a cell, and give it. */
export async function cell(page, index) {
  await page.evaluate(at => {
    const notebook = window.jupyterapp.shell.currentWidget.content;
    return notebook.scrollToItem(at, 'start');
  }, index);
  return notebookOf(page).locator(`.jp-Cell[data-windowed-list-index="${index}"]`);
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const field = (scope, name) =>
  scope.locator(`:is(.lq-Input, .cm-content)[aria-label="${name}"]`);
export const rowOf = (scope, number) =>
  scope.locator(`[role=row][aria-rowindex="${number + 1}"] [role=gridcell]`);
export const plotted = chart => chart.locator('.js-plotly-plot').evaluate(node => node.data);
export const clipboard = page => page.evaluate(() => navigator.clipboard.readText());

export async function openPanel(page) {
  await run(page, 'liquer:explore');
  return page.locator('#liquer-explorer');
}

/** An editor's lines must be these. */
export const expectLines = (scope, lines) => expect(scope.locator('.cm-line')).toHaveText(lines);

export async function runInPanel(panel, query) {
  const editor = panel.getByRole('textbox', { name: 'Query' });
  await editor.fill(query);
  await editor.press('Enter');
}

export async function expectAccessible(page, selector) {
  const { violations } = await new AxeBuilder({ page }).include(selector).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.map(
      ({ id, nodes }) => `${id}: ${nodes.map(node => node.html + node.failureSummary).slice(0, 3)}`
    )
  ).toEqual([]);
}

/** With SCREENSHOTS set to a folder, save the window there in both themes. */
export async function snap(page, name) {
  if (!process.env.SCREENSHOTS) return;
  for (const theme of ['Dark', 'Light']) {
    await run(page, 'apputils:change-theme', { theme: `JupyterLab ${theme}` });
    await expect(page.locator('body')).toHaveAttribute('data-jp-theme-name', `JupyterLab ${theme}`);
    await expect(page.locator('#jupyterlab-splash')).toBeHidden();
    await page.waitForTimeout(500);
    await page.screenshot({
      path: path.join(process.env.SCREENSHOTS, `${name}-${theme.toLowerCase()}.png`)
    });
  }
}
