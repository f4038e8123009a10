import fs from 'node:fs';
import path from 'node:path';
import { startServer } from '../scripts/lib/server';
import { cell, expect, open, openPanel, ROOT, run, runCells, test, untilIdle } from './helpers';

test('a command goes from a notebook to a server, by magic and from the panel', async ({
  page,
  folder,
  request
}) => {
  const server = await startServer(folder, '--allow-registration');
  const fetched = async query =>
    (
      await request.get(`${server.url}/q/${query}`, {
        headers: { authorization: `token ${server.token}` }
      })
    ).text();
  const file = await runCells(page, folder, [
    `const rate = 2;
lq.firstCommand(function twice(n: number) { return 2 * n; });
lq.firstCommand(function scaled(n: number) { return rate * n; });
lq.command(async function size(df: lq.DataFrame) { return df.count(); });`,
    `%lq_register twice --server ${server.url}`,
    `%lq_register scaled --server ${server.url}`
  ]);
  await expect(await cell(page, 1)).toContainText('Registered the command root/twice');
  expect(await fetched('twice-21')).toBe('42');
  await expect(await cell(page, 2)).toContainText('uses the notebook variable "rate"');

  const panel = await openPanel(page);
  const showCommand = async () => {
    await panel.getByRole('tab', { name: 'Commands' }).click();
    await panel.locator('.lq-Command summary', { hasText: /^size/ }).click();
  };
  const register = panel.getByRole('button', { name: 'Register on a server…' });
  await showCommand();
  await expect(panel.getByRole('button', { name: 'Add as a step' })).toBeVisible();
  await expect(register).toHaveCount(0);
  await page.evaluate(async () => {
    const settings = await window.galata.getPlugin('@jupyterlab/apputils-extension:settings');
    await (await settings.load('jupyterlab-liquer:plugin')).set('remoteRegistration', true);
  });
  await showCommand();
  await register.click();
  await page.locator('.jp-Dialog input').fill(server.url);
  await page.locator('.jp-Dialog .jp-mod-accept').click();
  await expect.poll(() => fetched('df_from-data~Istocks.csv/size')).toBe('560');

  await run(page, 'docmanager:save');
  const { secret } = JSON.parse(
    fs.readFileSync(
      path.join(process.env.LIQUER_RUNTIME_DIR, `server-${new URL(server.url).port}.json`),
      'utf8'
    )
  );
  expect(fs.readFileSync(file, 'utf8')).not.toMatch(new RegExp(`${secret}|${server.token}`));
  await server.stop();
});

test("%lq_serve makes the notebook's links work", async ({ page, folder }) => {
  await runCells(page, folder, [
    'const df = %lq df_from-data~Istocks.csv/head_df-2',
    '%lq_serve',
    '%lq var-df/html_a-url-table-html'
  ]);
  const follow = async index => {
    const opened = page.context().waitForEvent('page');
    await (await cell(page, index)).locator('.lq-Template a').click();
    return opened;
  };
  await expect((await follow(1)).getByRole('link', { name: 'Commands' })).toBeVisible();
  const linked = await follow(2);
  // JupyterLab is another site, so the server asks first.
  await linked.getByRole('link').click();
  await expect(linked.getByRole('cell', { name: '39.81' })).toBeVisible();
});

test('the food-price notebook shows its report', async ({ page, folder }) => {
  fs.cpSync(path.join(ROOT, 'examples', 'food-prices'), folder, { recursive: true });
  await open(page, path.join(folder, 'report.ipynb'));
  await untilIdle(page);
  await run(page, 'notebook:run-all-cells');
  const report = await cell(page, 4);
  await expect(report.getByRole('heading', { name: 'Sampleland since 2021' })).toBeVisible();
  await expect(report.getByRole('img', { name: 'Chart' })).toHaveCount(2);
  await expect(await cell(page, 6)).toContainText('Saved report.html');
});
