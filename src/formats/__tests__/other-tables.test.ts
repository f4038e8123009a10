import * as arrow from 'apache-arrow';
import { DataFrame } from '../..';

const tableOf = library =>
  library.tableFromArrays({ id: BigInt64Array.of(1n, 2n), town: ['Oslo', null] });
const ROWS = [
  { id: 1, town: 'Oslo' },
  { id: 2, town: null }
];

function otherCopy() {
  let copy;
  jest.isolateModules(() => (copy = jest.requireActual('apache-arrow')));
  return copy;
}

test.each([
  ['an Arrow table', () => tableOf(arrow)],
  ['a table of another copy of Arrow', () => tableOf(otherCopy())],
  ['a batch', () => tableOf(arrow).batches[0]],
  ['toArrow', () => ({ toArrow: async () => tableOf(arrow) })],
  ['toArrow that gives bytes', () => ({ toArrow: () => arrow.tableToIPC(tableOf(arrow)) })],
  ['objects', () => ({ objects: () => ROWS })]
])('a dataframe is made from %s', async (_, make) =>
  expect(await (await DataFrame.from(make())).rows()).toEqual(ROWS)
);

test('a slice keeps its place, and an empty table its columns', async () => {
  expect(await (await DataFrame.from(tableOf(arrow).slice(1))).rows()).toEqual(ROWS.slice(1));
  const empty = await DataFrame.from(new arrow.Table(tableOf(arrow).schema));
  expect(empty.columns.map(({ name }) => name)).toEqual(['id', 'town']);
});

test('a column named objects is a column', async () =>
  expect(await (await DataFrame.from({ objects: [1] })).rows()).toEqual([{ objects: 1 }]));
