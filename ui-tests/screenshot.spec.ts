import {
  cell,
  expect,
  open,
  openPanel,
  run,
  runInPanel,
  snap,
  test,
  untilIdle,
  writeNotebook
} from './helpers';

test.skip(!process.env.SCREENSHOTS, "Only makes the README's picture");
test.use({ viewport: { width: 1500, height: 1040 } });

test('the picture in the README', async ({ page, folder }) => {
  writeNotebook(`${folder}/seattle.ipynb`, [
    '%%lq weather\nfrom data/seattle-weather.csv',
    '%lq var weather | chart scatter date temp_max color=weather'
  ]);
  await open(page, `${folder}/seattle.ipynb`);
  await untilIdle(page);
  await run(page, 'notebook:run-all-cells');
  const panel = await openPanel(page);
  const { x, width } = await panel.boundingBox();
  await page.mouse.move(x + width + 2, 400);
  await page.mouse.down();
  await page.mouse.move(x + 430, 400);
  await page.mouse.up();
  await runInPanel(
    panel,
    `from data/birdstrikes.csv
filter "Wildlife Size" = 'Large'
summarize strikes = count() by "Phase of flight"
sort strikes desc
chart bar "Phase of flight" strikes`
  );
  await expect(panel.locator('.barlayer .point')).toHaveCount(6);
  await expect((await cell(page, 0)).locator('.lq-Summary')).toHaveCount(6);
  await snap(page, 'readme');
});
