import fs from 'node:fs';
import path from 'node:path';
import { ROOT, sample, workspace } from '../../__tests__/workspace';
import { commandReference } from '../reference';

const TAGGED = 'Title\nDistrict,People\n#adm1 +Name,#affected\nNorth,007\n';
const space = workspace({
  ...sample('stocks.csv'),
  'tagged.csv': TAGGED
});

test('docs/commands.md is up to date; "npm run docs" rewrites it', () => {
  expect(fs.readFileSync(path.join(ROOT, 'docs', 'commands.md'), 'utf8')).toBe(
    commandReference(space.engine)
  );
});

test('links', async () => {
  const query = 'df_from-stocks.csv/head_df-1';
  expect(await space.text(`${query}/link-url-csv`)).toBe(`http://localhost/q/${query}/data.csv`);
  expect(await space.text(`${query}/a.csv/link-path-json`)).toBe(`/q/${query}/a.json`);
  expect(await space.text('-R/stocks.csv/-/link-query-txt')).toBe('-R/stocks.csv/-/data.txt');
  expect(await space.text(`${query}/let-linktype-dataurl/link`)).toBe(
    `data:text/csv;base64,${btoa('symbol,date,price\nMSFT,2000-01-01,39.81\n')}`
  );
  expect(await space.text(`${query}/html_a-query-<b>`)).toBe(`<a href="${query}">&lt;b&gt;</a>`);
  await expect(space.text('let-server-javascript:x/html_a-url')).rejects.toThrow(
    'cannot be a script'
  );
});

test('HXL datasets', async () => {
  expect(await space.text('hxl_from-tagged.csv')).toBe(
    'District,People\n#adm1+name,#affected\nNorth,007\n'
  );
  const json = [
    ['District', 'People'],
    ['#adm1+name', '#affected'],
    ['North', '007']
  ];
  await space.engine.evaluateAndSave('hxl_from-tagged.csv', { key: 'h.json' });
  expect(JSON.parse(await space.text('-R/h.json/-/dr/a.json'))).toEqual(json);
  expect(await space.text('df_from-stocks.csv/head_df-1/set_tags-price-value/df2hxl/hxl2df')).toBe(
    'symbol,date,price\n,,#value\nMSFT,2000-01-01,39.81\n'
  );
  expect(await space.value('hxl_from-tagged.csv/hxl2df/columns_info')).toMatchObject({
    has_tags: true,
    tags: { People: '#affected' }
  });
  await expect(space.text('hxl_from-stocks.csv')).rejects.toThrow('no row of HXL hashtags');
});
