import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {
  cell,
  expect,
  open,
  openPanel,
  plotted,
  rowOf,
  run,
  snap,
  test,
  untilIdle,
  writeNotebook
} from './helpers';

const cluster = process.env.LIQUER_TRINO_URL;
test.skip(!cluster, 'npm run test:cluster runs it');

/** A way to the coordinator that counts the bytes, both ways. */
async function meter() {
  const counted = { bytes: 0, url: '' };
  const server = net.createServer(near => {
    const far = net.connect(Number(new URL(cluster).port), '127.0.0.1');
    for (const socket of [near, far])
      socket.on('data', data => (counted.bytes += data.length)).on('error', () => undefined);
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  counted.url = `http://127.0.0.1:${server.address().port}`;
  return counted;
}

test('six million rows chart and page with little transferred, and can be interrupted', async ({
  page,
  folder
}) => {
  test.setTimeout(600_000);
  const counted = await meter();
  const warehouse = { type: 'trino', url: counted.url, catalog: 'tpch', schema: 'sf1' };
  fs.writeFileSync(
    path.join(folder, 'liquer.config.json'),
    JSON.stringify({ sources: { warehouse } })
  );
  const file = path.join(folder, 'test.ipynb');
  writeNotebook(file, [
    '%lq table_from-warehouse-lineitem/eq-shipmode-AIR/groupby_mean-extendedprice-shipdate/plotly_chart-xy-shipdate-extendedprice',
    '%lq table_from-warehouse-lineitem/select-orderkey-quantity-shipdate-shipmode',
    '%lq table_from-warehouse-sf100.lineitem/count-shipmode'
  ]);
  await open(page, file);
  await untilIdle(page);
  const start = async index => {
    await (await cell(page, index)).locator('.cm-content').click();
    await page.evaluate(() => void window.jupyterapp.commands.execute('notebook:run-cell'));
    return cell(page, index);
  };
  const slowly = expect.configure({ timeout: 240_000 });

  const chart = await start(0);
  await slowly(chart.locator('.js-plotly-plot')).toBeVisible();
  expect((await plotted(chart))[0].x.length).toBeGreaterThan(2500);
  console.log(`The chart took ${counted.bytes} bytes`);
  const table = await start(1);
  await slowly(table).toContainText('6,001,215 rows');
  // With no sort, the first rows are whichever arrive first.
  await expect(rowOf(table, 1)).toHaveText([/^\d+$/, /^\d+\.0$/, /^199\d-/, /^[A-Z ]+$/]);
  await slowly(table).toContainText('7 distinct');
  console.log(`With a table and its summaries, ${counted.bytes} bytes`);
  expect(counted.bytes).toBeLessThan(1e6);

  const panel = await openPanel(page);
  await panel.getByRole('button', { name: 'Browse data' }).click();
  for (const name of ['Sources', 'warehouse', 'tpch', 'sf1'])
    await panel.getByRole('button', { name, exact: true }).click();
  await expect(panel.getByRole('button', { name: 'nation' })).toBeVisible();
  await cell(page, 0);
  await snap(page, 'cluster');

  const long = await start(2);
  await expect(long.locator('.lq-Progress')).toContainText(/Trino: running, [\d,]{7,} rows read/);
  await snap(page, 'cluster-progress');
  await run(page, 'notebook:interrupt-kernel');
  await expect(long).toContainText('The cell was interrupted');
  await panel.getByRole('button', { name: 'nation' }).click();
  await expect(rowOf(panel, 1).nth(1)).toHaveText('ALGERIA');
});
