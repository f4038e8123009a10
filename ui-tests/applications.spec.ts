import { expect, test } from '@playwright/test';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { createEngine } from '../lib';
import { startServer } from '../scripts/lib/server';

const EXAMPLES = path.resolve(__dirname, '..', 'examples');

/** A copy of an example, served; and another site, which has the example's files. */
async function started(name, page, folder, ...words) {
  fs.cpSync(path.join(EXAMPLES, name), folder, { recursive: true });
  const other = http.createServer(({ url }, response) =>
    fs.readFile(path.join(folder, path.basename(url)), (error, bytes) =>
      response
        .writeHead(error ? 404 : 200, {
          'content-type': url.endsWith('svg') ? 'image/svg+xml' : 'text/html'
        })
        .end(bytes)
    )
  );
  await once(other.listen(0, '127.0.0.1').unref(), 'listening');
  const server = await startServer(folder, '--private-host', '127.0.0.1', ...words);
  await page.goto(`${server.url}/?token=${server.token}`);
  await page.waitForURL(`${server.url}/web/`);
  return { ...server, elsewhere: `http://127.0.0.1:${other.address().port}` };
}

async function downloaded(page, link) {
  const download = page.waitForEvent('download');
  await link.click();
  return (await download).path();
}

const shoot = (page, name) =>
  process.env.SCREENSHOTS &&
  page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

test('the wizard splits an address and an upload', async ({ page }, info) => {
  const cwd = info.outputPath('wizard');
  const { elsewhere, stop } = await started('wizard', page, cwd);
  await page.getByLabel('Address').fill(`${elsewhere}/absent.csv`);
  await page.getByRole('button', { name: 'Load', exact: true }).click();
  await expect(page.getByRole('status')).toContainText('answered 404');
  await page.getByLabel('Address').fill(`${elsewhere}/sample.csv`);
  await page.getByRole('button', { name: 'Load', exact: true }).click();
  await expect(page.getByLabel('HXL tags')).toBeChecked();
  await page.getByLabel('District').check();
  await page.getByRole('button', { name: 'Split' }).click();
  await expect(page.getByRole('status')).toHaveText('3 parts.');
  await shoot(page, 'wizard');
  const part = await downloaded(page, page.getByRole('link', { name: 'R_o_Alto.csv' }));
  expect(fs.readFileSync(part, 'utf8')).toBe(
    'District,Sector,Site code,People\n#adm1,#sector,#loc+code,#affected\nRío Alto,Shelter,021,310\nRío Alto,Water,022,64\n'
  );

  const engine = createEngine({ cwd });
  await engine.evaluateAndSave('df_from-sample.csv/slice-1', { file: 'my plain.xlsx' });
  await page.getByLabel('Or upload').setInputFiles(path.join(cwd, 'my plain.xlsx'));
  await expect(page.getByLabel('HXL tags')).not.toBeChecked();
  await page.getByLabel('Sector').check();
  await page.getByLabel('Format').selectOption('xlsx');
  await page.locator('[name=mode]').selectOption('quick');
  await page.getByRole('button', { name: 'Split' }).click();
  fs.copyFileSync(
    await downloaded(page, page.getByRole('link', { name: /eq-Sector-Health$/ })),
    path.join(cwd, 'part.xlsx')
  );
  expect(
    (await (await engine.evaluate('df_from-part.xlsx')).get().rows()).map(row => row.People)
  ).toEqual([7, 45]);
  await stop();
});

test('the report links three ways, and as one file shows its charts with no server', async ({
  page
}, info) => {
  const { url, elsewhere, stop } = await started(
    'food-prices',
    page,
    info.outputPath('report'),
    '--commands',
    'commands.ts'
  );
  const logo = page.locator('h1 img');
  const expectReport = async source => {
    await expect(page.locator('.scatterlayer .trace')).toHaveCount(4);
    await expect(page.locator('.pielayer .slice')).toHaveCount(4);
    const width = async selector => (await page.locator(selector).first().boundingBox()).width;
    await expect
      .poll(async () => (await width('.main-svg')) - (await width('.js-plotly-plot')))
      .toBeLessThan(2);
    await expect(logo).toHaveAttribute('src', source);
    await expect.poll(() => logo.evaluate(image => image.naturalWidth)).toBe(48);
  };
  const withLogo = `${url}/q/sample_prices/let-logo-~h${elsewhere.slice(7)}~Ilogo.svg`;
  await page.goto(`${withLogo}/report`);
  await expectReport(`${elsewhere}/logo.svg`);
  await expect(page.getByText('Source: generated sample data')).toBeVisible();
  await page.goto(`${withLogo}/report-2020-url`);
  await expectReport(new RegExp(`^${url}/q/fetch-`));
  expect(
    fs.readFileSync(
      await downloaded(page, page.getByRole('link', { name: 'the rows shown' })),
      'utf8'
    )
  ).toMatch(/^adm0_name,.*\nSampleland,Coast,Beans,2020,1,/);
  await shoot(page, 'report');

  await page.goto(`${url}/web/`);
  const file = info.outputPath('report.html');
  fs.copyFileSync(await downloaded(page, page.getByRole('link', { name: 'As one file' })), file);
  await stop();
  await page.goto(`file://${file}`);
  await expectReport(/^data:image\/svg/);
});

test("neither an uploaded page nor another site can act with the viewer's cookie", async ({
  page
}, info) => {
  const cwd = info.outputPath('wizard');
  const { url, elsewhere, stop } = await started('wizard', page, cwd, '--store', '.');
  const remove = `${url}/api/store/remove/sample.csv`;
  const script = `fetch('${remove}', { credentials: 'include', mode: 'no-cors' }).finally(() => (location.href = '${remove}'))`;
  fs.writeFileSync(path.join(cwd, 'page.html'), `<img src="${remove}"><script>${script}</script>`);
  for (const address of [`${url}/api/store/data/page.html`, `${elsewhere}/page.html`]) {
    await page.goto(address, { waitUntil: 'commit' });
    await expect(page.getByText('Requests from other sites are refused')).toBeVisible();
    expect(fs.existsSync(path.join(cwd, 'sample.csv'))).toBe(true);
  }
  await page.goto(remove);
  expect(fs.existsSync(path.join(cwd, 'sample.csv'))).toBe(false);
  await stop();
});
