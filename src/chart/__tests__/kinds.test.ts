import { workspace } from '../../__tests__/workspace';
import { BLUE, expectPoints, expectScaled, marksIn, ORANGE } from './marks';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const { value, text } = workspace({
  'a.csv': `year,k,g,v,w,day
2013,q,u,4,1.5,2024-01-03
2012,p,u,1,2.5,2024-01-01
2012,p,v,3,3.5,2024-01-02
2013,q,u,6,4.5,2024-01-04
2014,r,v,,5.5,2024-01-05
2014,,v,-2,6.5,2024-01-06`,
  'odd.csv': 'area,a=b,<i>%{x},m\n1,2,<b>,Mar\n3,4,x,Jan',
  'long.csv': `t,y,g\n${lines(20_000, t => `${19_999 - t},${t === 777 ? 1e6 : 2 * (19_999 - t)},${t === 5 ? 'rare' : t % 2}`)}`,
  'box.csv': `g,v\n${[1, 2, 3, 4, 5, 100, 100, 2, 3, 4, -50].map(v => `a,${v}`).join('\n')}\nb,100\nb,101`,
  'log.csv': 'v\n0\n1\n5\n10\n50\n70\n100'
});
const chart = async (words, file = 'a.csv') => {
  const { figure, options } = await value(`from ${file} | chart ${words}`);
  return { ...figure, notes: options.notes.join(' '), combined: options.combined };
};
const image = (words, file = 'a.csv') => text(`from ${file} | chart ${words} | a.svg`);

test('a line is ordered by x, takes the mean where x repeats, and has whole years', async () => {
  const { data, layout, notes } = await chart('line year v');
  expect(data).toMatchObject([{ x: [2012, 2013, 2014], y: [2, 5, -2] }]);
  expect(layout).toMatchObject({ xaxis: { dtick: 1 }, yaxis: { title: { text: 'mean of v' } } });
  expect(notes).toBe('Left out: 1 row where v is missing.');
  const svg = await image('line year v');
  expect([svg.includes(notes), svg.includes('2012.5')]).toEqual([true, false]);
});

test.each([
  ['line year v', 'Rows with the same year are averaged.'],
  ['area year w color=g', 'Rows with the same year and g are added up.'],
  ['bar k v', 'Rows with the same k are added up.'],
  ['pie k w', 'Rows with the same k are added up.'],
  ['bar k', undefined],
  ['bar w v', undefined]
])('chart %s says how it combined rows: %s', async (words, sentence) => {
  expect((await chart(words)).combined).toBe(sentence);
});

test('long lines keep their ends and peaks, and stacks keep a common x', async () => {
  const { data, notes } = await chart('line t y', 'long.csv');
  const [{ x, y }] = data;
  expect([x[0], x.at(-1), y[x.indexOf(19_222)], x.length <= 4000]).toEqual([0, 19_999, 1e6, true]);
  expect(x).toEqual(x.toSorted((a, b) => a - b));
  expect(notes).toMatch(/^Thinned from 20,000/);
  const [even, odd] = (await chart('area t y color=g', 'long.csv')).data;
  expect(even.x).toEqual(odd.x);
  expect([...even.y, ...odd.y]).not.toContain(0);
});

test('stacked areas add nothing where a series has no value', async () => {
  expect((await chart('area year w color=g')).data).toMatchObject([
    { name: 'u', x: [2012, 2013, 2014], y: [2.5, 6, 0] },
    { name: 'v', y: [3.5, 0, 12] }
  ]);
  const { lines } = marksIn(await image('area year w color=g'));
  expectPoints([...lines(BLUE)[0], ...lines(ORANGE)[0]], [0, 1, 2, 0, 1, 2], [2.5, 6, 0, 6, 6, 12]);
});

test('bars count rows or sum each Y, in the order of the rows or of the calendar', async () => {
  expect((await chart('bar k')).data).toMatchObject([
    { x: ['q', 'p', 'r', '(missing)'], y: [2, 2, 1, 1] }
  ]);
  const { data, layout } = await chart('bar k v w');
  expect(data).toMatchObject([
    { name: 'v', y: [10, 4, null, -2] },
    { name: 'w', y: [6, 6, 5.5, 6.5] }
  ]);
  expect(layout.yaxis.title.text).toBe('sum of v, w');
  expect((await chart('bar m', 'odd.csv')).data[0].x).toEqual(['Jan', 'Mar']);
  expect((await chart('bar m', 'odd.csv | sort area')).data[0].x).toEqual(['Mar', 'Jan']);
});

test('horizontal bars start at the top, and stacked ones where the last ended', async () => {
  const { rectangles } = marksIn(await image('bar k w color=g stack=yes horizontal=yes'));
  expectScaled([0, ...rectangles.map(bar => bar.width)], [0, 6, 2.5, 3.5, 5.5, 6.5]);
  expectScaled(
    rectangles.map(bar => bar.x),
    [0, 0, 2.5, 0, 0]
  );
  expectScaled(
    rectangles.map(bar => bar.y),
    [0, 1, 1, 2, 3]
  );
  expect(await chart('bar k w horizontal=yes error=v xmax=9', 'a.csv | head 2')).toMatchObject({
    data: [{ x: [1.5, 2.5], y: ['q', 'p'], error_x: { array: [4, 1] } }],
    layout: { xaxis: { range: [null, 9] }, yaxis: { autorange: 'reversed' } }
  });
});

test('points take a colour scale and sizes from numbers', async () => {
  const { data, layout } = await chart('scatter day v color=w size=year');
  expect(data).toMatchObject([
    {
      y: [4, 1, 3, 6, -2],
      marker: { color: [1.5, 2.5, 3.5, 4.5, 6.5], size: [2013, 2012, 2012, 2013, 2014] }
    }
  ]);
  expect(layout.coloraxis.colorbar.title.text).toBe('w');
});

test('a trend is fitted to all rows, and a sample keeps a rare series', async () => {
  const { data, notes } = await chart('scatter t y trend=linear', 'long.csv');
  // One row lies this far above y = 2t.
  const [lift, mean] = [1e6 - 2 * 19_222, 9999.5];
  const slope = 2 + (lift * (19_222 - mean)) / ((20_000 * (20_000 ** 2 - 1)) / 12);
  const at = t => expect.closeTo(2 * mean + lift / 20_000 + slope * (t - mean), 4);
  expect(data[1]).toMatchObject({ x: [0, 19_999], y: [at(0), at(19_999)] });
  expect(notes).toContain('A random 5,000 of 20,000');
  expect((await chart('scatter t y color=g', 'long.csv')).data[2]).toMatchObject({
    name: 'rare',
    x: [19_994]
  });
});

test('facets share their axes and one legend', async () => {
  const { data, layout } = await chart('scatter w w color=g facet=year');
  expect(
    data.map(trace => [trace.name, trace.xaxis, trace.showlegend, trace.marker.color, trace.x])
  ).toEqual([
    ['u', undefined, true, BLUE, [2.5]],
    ['u', 'x2', false, BLUE, [1.5, 4.5]],
    ['v', undefined, true, ORANGE, [3.5]],
    ['v', 'x3', false, ORANGE, [5.5, 6.5]]
  ]);
  expect(layout).toMatchObject({ xaxis3: { matches: 'x' }, yaxis2: { matches: 'y' } });
  const svg = await image('scatter w w color=g facet=year');
  expectScaled(
    marksIn(svg)
      .dots(ORANGE)
      .map(([, y]) => -y),
    [3.5, 5.5, 6.5]
  );
  expect(svg).toContain('year = 2014');
});

test('bins are as many as asked, and equal on a log scale', async () => {
  expect((await chart('histogram v bins=2', 'log.csv')).data).toMatchObject([
    { x: [25, 75], y: [4, 3], width: 50 }
  ]);
  const { data, notes } = await chart('histogram v bins=2 log=x', 'log.csv');
  expect(data).toMatchObject([{ y: [2, 4], width: [9, 90] }]);
  expect(notes).toBe('Left out: 1 row where v is not positive (log scale).');
  const { rectangles } = marksIn(await image('histogram v bins=2 log=x', 'log.csv'));
  expect(rectangles[0].width).toBeCloseTo(rectangles[1].width, 0);
});

test('limits on dates leave rows out, and limits on amounts only move the axis', async () => {
  expect(await chart('line day w xmin=2024-01-05')).toMatchObject({
    data: [{ y: [5.5, 6.5] }],
    notes: 'Left out: 4 rows where day is outside the limits.'
  });
  expect(await chart('bar g w ymax=10')).toMatchObject({
    data: [{ y: [8.5, 15.5] }],
    notes: 'Some values lie outside the limits of the y axis.'
  });
  expect((await chart('bar k v log=y')).notes).toContain('1 value that is not positive');
});

test.each(['chart box g v', 'plotly_chart box g v'])(
  "%s shows each group's own outliers",
  async step => {
    expect((await value(`from box.csv | ${step}`)).figure.data).toMatchObject([
      { x: ['a', 'b'], median: [3, 100.5], upperfence: [5, 101], y: [[-50, 100, 100], [null]] }
    ]);
    expect(marksIn(await text(`from box.csv | ${step} | a.svg`)).dots(BLUE)).toHaveLength(3);
  }
);

test('heatmaps and pies count rows', async () => {
  expect(await chart('heatmap k g')).toMatchObject({
    data: [
      {
        x: ['q', 'p', 'r'],
        y: ['u', 'v'],
        z: [
          [2, 1, null],
          [null, 1, 1]
        ]
      }
    ],
    notes: 'Left out: 1 row where k is missing.'
  });
  expect((await chart('pie g')).data).toMatchObject([{ labels: ['u', 'v'], values: [3, 3] }]);
});

test.each([
  ['w', { type: 'bar', width: 0.2 }],
  ['k', { type: 'bar', y: [2, 2, 1, 1] }],
  ['day w', { mode: 'lines+markers' }],
  ['v w', { mode: 'markers' }],
  ['w g', { orientation: 'h', y: ['u', 'v'] }],
  ['k g', { type: 'heatmap' }]
])('chart %s picks a kind', async (words, trace) =>
  expect((await chart(words)).data).toMatchObject([trace])
);

test('odd names are columns, and text stays text', async () => {
  expect((await chart('area a=b', 'odd.csv')).data).toMatchObject([
    { mode: 'markers', x: [1, 3], y: [2, 4] }
  ]);
  expect((await chart('area area a=b', 'odd.csv')).data).toMatchObject([{ fill: 'tozeroy' }]);
  const words = 'bar "<i>%{x}" color="<i>%{x}" title="<b>a=b" theme=dark';
  const { data, layout } = await chart(words, 'odd.csv');
  expect([data[0].name, layout.title.text]).toEqual(['&lt;b&gt;', '&lt;b&gt;a=b']);
  expect(data[0].hovertemplate).toMatch(/^&lt;i&gt;&#37;\{x\}: %\{x\}/);
  expect(await image(words, 'odd.csv')).toMatch(/fill="#111111".*>&lt;b&gt;a=b</s);
});

test.each([
  'line day v',
  'area day v color=g',
  'bar k',
  'scatter v w trend=linear',
  'histogram w facet=g',
  'box k v',
  'heatmap v w',
  'pie k'
])('%s says so if there are no rows', async words =>
  expect(await image(words, 'a.csv | filter w < 0')).toContain('There are no rows.')
);

test.each([
  ['scater v w', 'Did you mean "scatter"'],
  ['line day v colour=g', 'Did you mean "color"'],
  ['line day v facet=yaer', 'Did you mean "year"'],
  ['line day', 'use chart line X Y…'],
  ['pie k v w', 'Too many columns'],
  ['line day v bins=3', 'bins does not apply to chart line. It is for histogram, heatmap.'],
  ['histogram k bins=3', 'needs numbers or dates'],
  ['histogram v bins=0', 'from 1 to 1,000'],
  ['bar k v log=x', 'the x axis holds categories'],
  ['box k v xmin=1', 'xmin needs numbers or dates'],
  ['line day v xmin=2024-02-30', 'must be a date'],
  ['scatter v w ymin=3 ymax=1', 'less than ymax'],
  ['scatter v w log=y ymin=0', 'positive'],
  ['scatter k w trend=linear', 'A trend needs numbers'],
  ['scatter w w size=v', 'cannot be negative'],
  ['bar k v error=w', 'one row for each value of "k"'],
  ['bar k stack=maybe', 'must be yes or no'],
  ['bar k title=a title=b', 'given twice']
])('chart %s is an error', (words, message) => expect(chart(words)).rejects.toThrow(message));
