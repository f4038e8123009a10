import { workspace } from '../../__tests__/workspace';
import { summaryOf } from '../../protocol/summaries';
import { filtering, withinBounds } from '../../query/editing/filters';
import { frequentValues } from '../display/frequent-values';
import { countRows } from '../display/selections';
import { statisticsOf } from '../display/statistics';
import { breakDown, summarize } from '../display/summary';

const two = (number: number) => String(number).padStart(2, '0');
const KINDS = {
  small: row => row % 7,
  whole: row => row * 37 - 9000,
  float: row => ((row - 300) / 1000).toFixed(3),
  day: row => new Date(Date.UTC(1969, 5, row)).toJSON().slice(0, 10),
  stamp: row => new Date(Date.UTC(2024, 0, 1, row * 3)).toJSON().slice(0, 19),
  minutes: row => new Date(Date.UTC(2024, 0, 1, 0, row)).toJSON().slice(0, 19),
  instant: row => `${new Date(Date.UTC(2024, 0, 1, row * 3)).toJSON().slice(0, 19)}+0${row % 3}:00`,
  time: row => `${two(row % 24)}:${two(row % 60)}:00`,
  duration: row => `${row}:${two(row % 60)}:00`,
  few: row => 'abcd'[row % 4],
  many: row => `v${row % 600}`
};
const names = Object.keys(KINDS);
const rows = Array.from({ length: 700 }, (_, row) =>
  names.map((name, index) => (row % 50 === index ? '' : KINDS[name](row)))
);
const { value } = workspace({
  'a.csv': `n,t,day\n1,ab,2024-01-01\n2,"x\ty",\n2,ab,2024-03-01\n,,2024-01-02\n10,${'z'.repeat(600)},\n1,Abc,\n`,
  'inf.csv': 'x,y\n1.5,1\ninf,1\n,1\n2.5,1\n',
  'kinds.csv': [names, ...rows].join('\n')
});
const ALL = [...names.keys()];

test('numbers and dates have a histogram, and text its most frequent values', async () => {
  const frame = await value('from a.csv');
  const [n, t, day] = await summarize(frame, [0, 1, 2]);
  const counts = [2, 2, 0, 0, 0, 0, 0, 0, 0, 1];
  expect(n).toMatchObject({ rows: 6, missing: 1, histogram: { min: '1', max: '10', counts } });
  expect(day).toMatchObject({ missing: 3, histogram: { min: '2024-01-01', max: '2024-03-01' } });
  const top = [
    { value: 'ab', count: 2 },
    { value: 'Abc', count: 1 }
  ];
  const values = [...top, { value: 'x\ty', count: 1 }];
  expect(t).toEqual({ rows: 6, missing: 1, top: { distinct: 4, values } });
  expect(await frequentValues(frame, { column: 1, search: 'AB' })).toEqual(top);
  expect(await summarize(frame.slice(3, 1), [0])).toMatchObject([{ rows: 1, missing: 1 }]);
  expect(await summarize(frame.slice(0, 0), [0, 1])).toMatchObject([{ rows: 0 }, { rows: 0 }]);
});

test('an infinity is in no bin, and is not missing', async () => {
  const frame = await value('from inf.csv');
  const [{ missing, histogram }] = await summarize(frame, [0]);
  expect([missing, histogram.counts.filter(Boolean)]).toEqual([1, [1, 1]]);
  expect(await statisticsOf(frame, 0)).toMatchObject({ count: '3', max: 'inf' });
});

test('a filtered column keeps its range, under later sorts and moves, and the others follow', async () => {
  const frame = await value(
    'from a.csv | leq n 2 | sort t | eq t ab | rename n m | select t m day'
  );
  const [t, m, day] = await summarize(frame, [0, 1, 2]);
  expect(m.histogram).toMatchObject({ max: '10', kept: [1, 1, 0, 0, 0, 0, 0, 0, 0, 0] });
  expect(t.top.values.map(({ value, count, kept }) => [value, count, kept])).toEqual([
    ['ab', 2, 2],
    ['Abc', 1, 0],
    ['x\ty', 1, 0]
  ]);
  expect([day.rows, day.missing, day.histogram.kept]).toEqual([2, 0, undefined]);
  const listed = isWidened => frequentValues(frame, { column: 0, search: '', isWidened });
  expect([(await listed(false)).length, (await listed(true)).length]).toEqual([1, 3]);
});

test.each(names.slice(0, -2))(
  'a brush on %s keeps its bins, as the breakdown foretold',
  async name => {
    const by = names.indexOf(name);
    const steps = ['from-kinds.csv', 'ne-few-a'];
    const frame = await value(steps.join('/'));
    const before = await summarize(frame, ALL);
    const breakdown = await breakDown(frame, ALL, by);
    const { bins, counts, isClosed } = before[by].histogram;
    for (const [first, last] of [
      [0, 2],
      [3, bins.length - 1]
    ]) {
      const bounds = { low: bins[first].from, high: bins[last].to, isBelow: !isClosed };
      const brushed = await value(filtering(name, withinBounds(bounds))(steps).join('/'));
      const after = await summarize(brushed, ALL);
      const isIn = bin => bin !== null && bin >= first && bin <= last;
      const kept = counts.map((count, bin) => (isIn(bin) ? count : 0));
      expect(after[by].histogram).toEqual({ ...before[by].histogram, kept });
      for (const column of ALL.slice(0, -1).filter(each => each !== by)) {
        const tallies = breakdown[column].filter(tally => isIn(tally.by));
        expect(summaryOf(tallies, before[column].histogram)).toEqual(after[column]);
      }
      expect([breakdown.at(-1), after.at(-1).rows]).toEqual([null, await brushed.count()]);
    }
  }
);

describe('over several row groups, summaries agree with counts of the rows', () => {
  const long = Array.from({ length: 130_000 }, (_, row) => ({
    x: row % 97 === 0 ? null : ((row * 7919) % 1000) / 10,
    n: Math.floor(row / 13_000),
    t: row % 89 === 0 ? null : `t${(row * row) % 1999}`
  }));
  const { value } = workspace({
    'long.csv': ['x,n,t', ...long.map(row => Object.values(row).join())].join('\n')
  });
  const isIn = (x, low, high) => x !== null && x >= low && x < high;

  test.each([
    ['filter x >= 10 and x < 90', ({ x }) => isIn(x, 10, 90)],
    ['filter x >= 11 and x < 16', ({ x }) => isIn(x, 11, 16)],
    ['filter x < 5 or x >= 95', ({ x }) => isIn(x, 0, 5) || isIn(x, 95, 100)],
    ["filter x < 50 | filter t <> 't1'", ({ x, t }) => isIn(x, 0, 50) && t && t !== 't1'],
    ['filter x < n * 3', ({ x, n }) => isIn(x, 0, n * 3)],
    ['filter x > 1000', () => false]
  ])('%s', async (steps, passes) => {
    await summarize(await value('from long.csv'), [0, 1, 2]);
    const frame = await value(`from long.csv | ${steps}`);
    const kept = long.filter(passes);
    expect(await countRows(frame)).toBe(kept.length);
    const [n, t] = await summarize(frame, [1, 2]);
    expect(n.histogram.counts).toEqual(
      n.histogram.bins.map((_, bin) => kept.filter(row => row.n === bin).length)
    );
    if (!steps.includes('t1'))
      expect(t).toEqual(summaryOf(kept.map(row => ({ key: row.t, count: 1 }))));
  });
});

test("a source's table is summarized alike, and is not broken down", async () => {
  const local = await value('from a.csv');
  const pushDown = plan => plan.kind === 'source' && { run: async () => local.plan };
  const remote = local.derive({ kind: 'source', source: { pushDown }, width: 3 });
  expect(await summarize(remote, [0, 1, 2])).toEqual(await summarize(local, [0, 1, 2]));
  expect(await breakDown(remote, [1], 0)).toEqual([null]);
});

test('statistics suit the type', async () => {
  const frame = await value('from a.csv');
  const { std, ...others } = await statisticsOf(frame, 0);
  expect(Number(std)).toBeCloseTo(Math.sqrt(14.7));
  expect(others).toEqual({
    ...{ count: '5', missing: '1', distinct: '3', min: '1', max: '10', sum: '16' },
    ...{ mean: '3.2', lower: '1.0', median: '2.0', upper: '2.0' }
  });
  expect(await statisticsOf(frame, 1)).toEqual({ count: '5', missing: '1', distinct: '4' });
  const kinds = await value('from kinds.csv');
  expect(kinds.columns.slice(6, 9).map(({ type }) => type)).toEqual(names.slice(6, 9));
  for (const column of [6, 7, 8])
    expect((await statisticsOf(kinds, column)).min).toBe(KINDS[names[column]](0));
});
