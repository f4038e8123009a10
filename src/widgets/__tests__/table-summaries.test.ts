import { Summaries } from '../table/summaries';
import { fitNumber, indented } from '../table/text';
import { FakeKernel, settled } from './fake-kernel';

const columns = ['x', 'y'].map(name => ({ name, type: 'integer' }));
const bins = ['0', '1'].map(from => ({ from, to: from }));
const summary = (...counts) => ({
  rows: counts[0] + counts[1],
  missing: 0,
  histogram: { counts, bins }
});

/** Summaries of ten rows, with a brush on the first bin of x. */
async function brushed() {
  const kernel = new FakeKernel();
  const summaries = new Summaries(() => undefined);
  const show = async (rowCount, ...steps) => {
    summaries.show({ client: kernel.client, view: steps.join(), steps, columns, rowCount });
    summaries.want([0, 1]);
    await settled();
  };
  await show(10, 'a');
  await kernel.answer('summaries', [summary(4, 6), summary(7, 3)]);
  summaries.prefetchBreakdown('x');
  summaries.preview('x', ['0']);
  expect(summaries.get('y').isStale).toBe(true);
  const tallies = [
    { by: '0', key: '0', count: 1 },
    { by: '0', key: '1', count: 3 },
    { by: '1', key: '0', count: 6 }
  ];
  await kernel.answer('breakdown', [tallies]);
  const asked = () => kernel.waiting.map(({ params }) => params.columns);
  const y = () => [summaries.get('y').summary.histogram.counts, summaries.get('y').isStale];
  return { kernel, summaries, show, asked, y };
}

test('a brush moves the other summaries at once, and its result need not count them again', async () => {
  const { summaries, show, asked, y } = await brushed();
  expect([y(), summaries.get('x').summary.histogram.kept]).toEqual([
    [[1, 3], false],
    [4, 0]
  ]);
  summaries.endPreview();
  expect(y()).toEqual([[7, 3], false]);
  summaries.preview('x', ['0']);
  await show(4, 'a', 'eq-x-0');
  expect([y(), asked()]).toEqual([[[1, 3], false], [[0]]]);
});

test.each([
  ['another count', 5, ['a', 'eq-x-0']],
  ['another query', 4, ['b', 'eq-x-0']],
  ['the same query again', 4, ['a']]
])('a brush is not trusted for %s', async (_, rowCount, steps) => {
  const { show, asked, y } = await brushed();
  await show(rowCount, ...steps);
  expect([y()[1], asked()]).toEqual([true, [[0, 1]]]);
});

test('if the brushed column lost its range, all are counted again', async () => {
  const { kernel, show, asked } = await brushed();
  await show(4, 'a', 'eq-x-0');
  await kernel.answer('summaries', [summary(4, 0)]);
  expect(asked()).toEqual([[1]]);
});

test.each([
  ['1.2345e-7', 9, '1.2345e-7'],
  ['1.2345e-7', 7, '≈1.2e-7'],
  ['9007199254740993', 8, '≈9.01e15'],
  ['-1234.5678', 6, '≈-1235'],
  ['123456', 3, '##']
])('%s in %i characters is %s', (text, room, shown) => {
  expect(fitNumber(text, each => each.length <= room)).toBe(shown);
});

test('JSON is indented with its numbers and strings as they were', () => {
  expect(indented('{"a, \\"{b}": [9007199254740993,[]]}')).toBe(
    '{\n  "a, \\"{b}": [\n    9007199254740993,\n    []\n  ]\n}'
  );
});
