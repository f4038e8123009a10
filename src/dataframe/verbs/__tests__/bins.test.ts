import { binsBetween, equalBins } from '../bins';
import { table } from './table';

const { frame } = table(
  'id,n,x,day\na,1,0.0,2024-01-01\nb,4,0.3,2024-01-02\nc,,,\nd,5,0.95,2024-01-05\ne,3,inf,2024-01-03\n'
);
const DAY = 86_400_000;
const NEW_YEAR = Date.UTC(2024, 0, 1);

async function binned(makeBins, name, low, high, count, steps?) {
  const rows = await frame(steps);
  const { index, ...bins } = makeBins(rows.field(name), low, high, count);
  return { ...bins, rows: (await rows.project([index]).rows()).map(row => row.bin) };
}

test('a value on an edge is in the bin that starts there, and a missing or infinite one in none', async () =>
  expect(await binned(binsBetween, 'x', 0, 0.95, 10)).toEqual({
    start: 0,
    width: 0.1,
    count: 10,
    rows: [0, 3, null, 9, null]
  }));

test('bins of integers are at least 1 wide, and then centred', async () =>
  expect(await binned(binsBetween, 'n', 1, 5, 20)).toEqual({
    start: 0.5,
    width: 1,
    count: 5,
    rows: [0, 3, null, 4, 2]
  }));

test('a width is rounded up to 1, 2 or 5 times a power of ten', async () =>
  expect(await binned(binsBetween, 'n', 1, 5, 3)).toEqual({
    start: 0,
    width: 2,
    count: 3,
    rows: [0, 2, null, 2, 1]
  }));

test('bins of dates are whole days', async () =>
  expect(await binned(binsBetween, 'day', NEW_YEAR, NEW_YEAR + 4 * DAY, 50)).toEqual({
    start: NEW_YEAR,
    width: DAY,
    count: 5,
    rows: [0, 1, null, 4, 2]
  }));

test('the last of equal bins holds the largest value', async () =>
  expect(await binned(equalBins, 'n', 1, 5, 2)).toEqual({
    start: 1,
    width: 2,
    count: 2,
    rows: [0, 1, null, 1, 1]
  }));

test('equal bins of one value span one unit around it', async () =>
  expect(await binned(equalBins, 'n', 1, 1, 2, 'head 1')).toEqual({
    start: 0.5,
    width: 0.5,
    count: 2,
    rows: [1]
  }));

test('an empty table has no row in any bin', async () =>
  expect((await binned(equalBins, 'n', 0, 1, 2, 'head 0')).rows).toEqual([]));
