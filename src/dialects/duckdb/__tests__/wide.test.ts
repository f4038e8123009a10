import fc from 'fast-check';
import { table } from '../../../dataframe/verbs/__tests__/table';
import { selectSql } from '../compiler';

// Wide enough for an unpivot to be sorted, and for formulas to be inlined.
const [ROWS, WIDTH] = [7, 260];
const range = count => [...Array(count).keys()];
const cell = (row, column) => ((row + column) % 5 === 0 ? null : row * 1000 + column);
const names = range(WIDTH).map(column => `v${column}`);
const { frame, rows } = table(
  [['id', ...names], ...range(ROWS).map(row => [row, ...range(WIDTH).map(at => cell(row, at))])]
    .map(line => line.join())
    .join('\n')
);
const stacked = ids =>
  names.flatMap((variable, at) => ids.map(id => ({ id, variable, value: cell(id, at) })));

describe.each([
  ['unpivot id', stacked(range(ROWS))],
  ['sort id desc | filter id <> 3 | unpivot id', stacked([6, 5, 4, 2, 1, 0])],
  ['unpivot id | filter id = 2', stacked([2])],
  ['unpivot id | sort id', range(ROWS).flatMap(id => stacked([id]))],
  ['head 0 | unpivot id', []]
])('%s', (steps, expected) => {
  test('gives its rows column by column', async () => {
    const result = await frame(steps);
    expect(await result.count()).toBe(expected.length);
    expect(await result.rows()).toEqual(expected);
  });

  test('gives any page of them', async () => {
    const result = await frame(steps);
    const pages = fc.sample(fc.tuple(fc.nat(900), fc.nat(20)), { seed: 1, numRuns: 4 });
    for (const [offset, limit] of [[0, 0], [0, 3], [5, 4], ...pages])
      expect(await result.rows({ offset, limit })).toEqual(expected.slice(offset, offset + limit));
  });
});

test('a summary of an unpivot reads the table once', async () => {
  const result = await frame('unpivot id | summarize n = count(value)');
  expect(selectSql(result.plan).match(/read_parquet|main\.t/g)).toHaveLength(1);
  expect(await result.rows()).toEqual([{ n: (ROWS * WIDTH * 4) / 5 }]);
});

test('many formulas add no level to the statement', async () => {
  const derived = count =>
    frame(
      range(count)
        .map(at => `derive d${at} = v${at} * 2`)
        .join(' | ')
    );
  const levels = ({ plan }) => selectSql(plan).match(/SELECT/g).length;
  expect(levels(await derived(30))).toBe(levels(await derived(1)));
  expect((await (await derived(30)).rows())[2]).toMatchObject({ d0: 4000, d3: null, d29: 4058 });
});

test('a formula that reads an earlier one sees its value and its type', async () =>
  expect(
    await rows(
      "derive a = v1 + 1 | derive a = a * a | derive t = '10' | derive u = t < '9' | slice 1 3 | select a t u"
    )
  ).toBe('a,t,u|1004004,10,true|4008004,10,true'));

test('describe gives each of many stacked columns its own figures', async () => {
  const found = await (await frame('describe')).rows();
  expect(found.map(row => row.column)).toEqual(['id', ...names]);
  // The values of v117 are 117, 1117, 2117, 4117, 5117 and 6117.
  expect(found[118]).toMatchObject({ missing: 1, min: '117', mean: 3117, p25: 1367, p75: 4867 });
});

// Threads take a table in parts of 122,880 rows, so only a longer one can lose its order.
test.each([2, 20])('an unpivot of %d long columns keeps its order', async width => {
  const values = range(width).map(at => `range AS v${at}`);
  const long = await (await frame()).query(`sql SELECT ${values} FROM range(300000)`);
  const picked = await long.query('unpivot | filter value % 50000 = 0');
  expect(await picked.rows()).toEqual(
    range(width).flatMap(at => range(6).map(row => ({ variable: `v${at}`, value: row * 50000 })))
  );
});

test('running windows of a long table follow its order', async () => {
  const long = await (await frame()).query('sql SELECT range AS n FROM range(300000)');
  const wrong = await long.query(
    'filter cumsum(n) <> n * (n + 1) / 2 or lag(n, 3) <> n - 3 or lead(n) <> n + 1'
  );
  expect(await wrong.rows()).toEqual([]);
});
