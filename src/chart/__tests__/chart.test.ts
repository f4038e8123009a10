import sharp from 'sharp';
import { workspace } from '../../__tests__/workspace';

const spike = index => (index === 77_777 ? 999 : index === 123 ? -999 : index % 7);
const { value, text, bytes } = workspace({
  'a.csv': 'k,g,n\n007,x,1\n<b>,x,2\n007,y,4\n007,x,100\n',
  'long.csv': `t,y\n${Array.from({ length: 100_000 }, (_, index) => `${index},${spike(index)}`).join('\n')}`
});
const figure = async query => (await value(query)).figure;

test('lines have titled axes of the right kind, and a trace for each series', async () => {
  const { data, layout } = await figure('df_from-a.csv/plotly_chart-xys-k-n-g');
  expect(data).toMatchObject([
    { name: 'x', x: ['007', '&lt;b&gt;', '007'], y: [1, 2, 100] },
    { name: 'y', y: [4] }
  ]);
  expect(layout).toMatchObject({
    xaxis: { title: { text: 'k' }, type: 'category' },
    yaxis: { title: { text: 'n' } }
  });
});

test('a long line is thinned with its peaks and ends, and says so', async () => {
  const { data, layout } = await figure('df_from-long.csv/plotly_chart-xy-t-y');
  const [{ x, y }] = data;
  expect(x.length).toBeLessThanOrEqual(4000);
  expect([x[0], x.at(-1), y[x.indexOf(77_777)], y[x.indexOf(123)]]).toEqual([0, 99_999, 999, -999]);
  expect(x).toEqual([...x].sort((a, b) => a - b));
  expect(layout.annotations[0].text).toMatch(/^Thinned from 100,000 to/);
  expect(
    (await figure('df_from-long.csv/plotly_chart-scatter-t-y')).layout.annotations[0].text
  ).toContain('5,000 of 100,000');
});

test('bars, pies, histograms, boxes and heatmaps hold aggregates, not rows', async () => {
  expect((await figure('df_from-a.csv/plotly_chart-bar-g-n')).data).toMatchObject([
    { x: ['x', 'y'], y: [103, 4] }
  ]);
  expect((await figure('df_from-a.csv/plotly_chart-piexs-n-g')).data).toMatchObject([
    { labels: ['x', 'y'], values: [103, 4] }
  ]);
  expect((await figure('df_from-long.csv/plotly_chart-histogram-t')).data[0]).toMatchObject({
    width: 5000,
    y: Array(20).fill(5000)
  });
  expect((await figure('df_from-a.csv/plotly_chart-box-n')).data).toMatchObject([
    { q1: [1.75], median: [3], q3: [28], lowerfence: [1], upperfence: [4] }
  ]);
  expect((await figure('df_from-a.csv/plotly_chart-heatmap-g-k-n')).data[0].z).toEqual([
    [50.5, 4],
    [2, null]
  ]);
});

test('a chart is written as JSON, SVG and a self-contained page; mpl gives images', async () => {
  const query = 'df_from-a.csv/rename-n-<~Iscript>/plotly_chart-bar-k-<~Iscript>';
  expect(JSON.parse(await text(`${query}/a.json`)).data[0].type).toBe('bar');
  expect(await text(`${query}/a.svg`)).toMatch(/^<svg.*&lt;b&gt;/s);
  const page = await text(query);
  expect([
    page.length > 1e6,
    page.includes('<script src'),
    page.match(/<\/script>/g).length
  ]).toEqual([true, false, 2]);
  expect(await text(`${query}-div-cdn`)).toMatch(/^<div.*<script src="https:\/\/cdn.plot.ly/s);
  expect((await sharp(await bytes('df_from-a.csv/mpl-xy-k-n-jpg')).metadata()).format).toBe('jpeg');
});

test.each([
  ['plotly_chart-hist-n', 'Did you mean "histogram"'],
  ['plotly_chart-xy-k', 'use xy-X-Y'],
  ['plotly_chart-bar-n-k', 'needs numbers'],
  ['mpl-cxy-rq-k-n', '"q" in the style']
])('%s is an error', (action, message) =>
  expect(value(`df_from-a.csv/${action}`)).rejects.toThrow(message)
);
