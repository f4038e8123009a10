import fs from 'node:fs';
import path from 'node:path';
import { cell, expect, runCells, snap, test } from './helpers';

const ROWS = [1, 2, 3, 4, 5, 100, ''].map(n => `<b>a</b>,x,${n}`).concat('z,y,2', 'z,x,3');

test('charts show outliers, notes, facets and text as text, in both themes', async ({
  page,
  folder
}) => {
  fs.writeFileSync(path.join(folder, 'a.csv'), ['k,g,n%{y}', ...ROWS].join('\n'));
  await runCells(page, folder, [
    '%lq from a.csv | chart box k "n%{y}" title="<i>Spread</i>"',
    '%lq from a.csv | chart bar k "n%{y}" color=g facet=g horizontal=yes title="' +
      'A long title '.repeat(12) +
      '"'
  ]);
  const box = (await cell(page, 0)).locator('.lq-Chart');
  await expect(box.locator('.boxlayer path.box')).toHaveCount(2);
  await expect(box.locator('.boxlayer .point')).toHaveCount(1);
  await expect(box.locator('.gtitle')).toHaveText('<i>Spread</i>');
  await expect(box.locator('.annotation-text')).toHaveText(
    'Left out: 1 row where n%{y} is missing.'
  );

  const bars = (await cell(page, 1)).locator('.lq-Chart');
  await expect(bars.locator('.legendtext')).toHaveText(['x', 'y']);
  await expect(bars.locator('.cartesianlayer .subplot')).toHaveCount(2);
  const [title, frame] = [await bars.locator('.gtitle').boundingBox(), await bars.boundingBox()];
  expect(title.height).toBeGreaterThan(30);
  expect(title.y - frame.y).toBeGreaterThan(4);
  const top = async name => (await bars.locator('.ytick').getByText(name).boundingBox()).y;
  expect(await top('<b>a</b>')).toBeLessThan(await top('z'));
  await bars.locator('.barlayer .point').first().hover({ force: true });
  await expect(bars.locator('.hovertext')).toContainText('k: <b>a</b>sum of n%{y}: 115');

  await snap(page, 'chart');
  await page.theme.setDarkTheme();
  await expect((await cell(page, 0)).locator('.annotation-text')).toHaveCSS(
    'fill',
    'rgb(255, 255, 255)'
  );
});
