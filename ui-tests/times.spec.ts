import fs from 'node:fs';
import path from 'node:path';
import { arrowFile, durations, timestamps } from '../src/__tests__/durations';
import { cell, expect, rowOf, runCells, snap, test } from './helpers';

test('durations are shown on a clock, and zoned times in their zone', async ({ page, folder }) => {
  const rows = [...Array(40).keys()];
  const times = rows.map(row => new Date(Date.UTC(2024, 2, 1 + row, 4, 30)).toJSON());
  fs.writeFileSync(
    path.join(folder, 'runs.arrow'),
    arrowFile({
      start: timestamps('America/New_York', times),
      took: durations(
        'us',
        rows.map(row => 5400e6 + row * row * 7e6)
      )
    })
  );
  await runCells(page, folder, [
    '%lq from runs.arrow',
    '%lq from runs.arrow | chart bar start took'
  ]);
  const table = await cell(page, 0);
  await expect(table.getByRole('columnheader').first()).toContainText('America/New_York');
  await expect(rowOf(table, 1)).toHaveText(['2024-02-29 23:30:00-05:00', '1:30:00']);
  await expect(table.locator('.lq-Summary')).toHaveCount(2);
  await snap(page, 'times-table');
  const chart = await cell(page, 1);
  await expect(chart.locator('.ytick').filter({ hasText: '2:00:00' })).toBeVisible();
  await chart.locator('.bars .point').nth(10).hover({ force: true });
  await expect(chart.locator('.hovertext')).toContainText('took: 1:41:40');
  await snap(page, 'times-chart');
});
