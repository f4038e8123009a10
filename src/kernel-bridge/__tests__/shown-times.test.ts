// How tables and charts show zoned times and counts of durations.
import { arrowFile, durations, timestamps } from '../../__tests__/durations';
import { workspace } from '../../__tests__/workspace';
import { TABLE_MIME } from '../../protocol/outputs';
import { amongValues, filtering, withinBounds } from '../../query/editing/filters';
import { statisticsOf } from '../display/statistics';
import { summarize } from '../display/summary';
import { tableBundle } from '../display/table-output';
import { cellsOf, Views } from '../display/views';

const ROWS = [...Array(60).keys()];
/** Times that cross the end of summer time in New York. */
const every = (minutes: number) =>
  ROWS.map(row => new Date(Date.UTC(2024, 10, 3, 5, 30 + (row - 20) * minutes)).toJSON());
const { value, text } = workspace({
  'a.arrow': arrowFile({
    hours: timestamps('America/New_York', every(15)),
    days: timestamps('America/New_York', every(1300)),
    offset: timestamps('+05:30', every(15)),
    took: durations(
      'us',
      ROWS.map(row => row * 180e6 - 1)
    ),
    tiny: durations(
      'ns',
      ROWS.map(row => row * 77)
    ),
    cap: durations(
      's',
      ROWS.map(row => row * 60)
    )
  })
});
const STEPS = ['from-a.arrow', 'derive-third-cap~I7'];

test('a table shows zoned times in their zone, and durations on a clock', async () => {
  const frame = (await value('from a.arrow | select hours cap')).slice(20, 5);
  const bundle = await tableBundle(frame, { query: '', view: '', warnings: [] });
  const { columns, rows } = bundle[TABLE_MIME];
  expect(columns).toEqual([
    { name: 'hours', type: 'timestamp', zone: 'America/New_York' },
    { name: 'cap', type: 'duration' }
  ]);
  expect([rows[0], rows[4]]).toEqual([
    ['2024-11-03 01:30:00-04:00', '0:20:00'],
    ['2024-11-03 01:30:00-05:00', '0:24:00']
  ]);
  for (const type of ['text/plain', 'text/html'])
    expect(bundle[type]).toMatch(/hours \(America\/New_York\)[^]*01:30:00-04:00.*0:20:00/);
  const views = new Views();
  const range = { view: views.add(frame), row: 0, rows: 1, column: 0, columns: 2 };
  expect(await views.copy(range, false)).toBe(rows[0].join('\t'));
  expect(await statisticsOf(frame, 1)).toMatchObject({
    min: '0:20:00',
    lower: '0:21:00',
    mean: '0:22:00',
    std: '0:01:34.86833',
    sum: '1:50:00'
  });
});

test.each(['hours', 'days', 'offset', 'took', 'tiny', 'third'])(
  'a click on a value or a bin of %s keeps just its rows',
  async name => {
    const frame = await value(STEPS.join('/'));
    const column = frame.indexOf(name);
    const kept = async conditions =>
      (await value(filtering(name, conditions)(STEPS).join('/'))).count();
    const [[cell]] = await cellsOf(frame, { row: 20, rows: 1, column, columns: 1 });
    expect(await kept(amongValues([cell]))).toBe(1);
    const [{ histogram }] = await summarize(frame, [column]);
    const counts = [];
    for (const { from, to } of histogram.bins)
      counts.push(await kept(withinBounds({ low: from, high: to, isBelow: !histogram.isClosed })));
    expect(counts).toEqual(histogram.counts);
    if (name === 'days')
      expect(histogram.bins[0]).toEqual({ from: '2024-10-14', to: '2024-10-18' });
  }
);

test('a chart draws durations of two units on one axis, and labels it on a clock', async () => {
  const { data, layout } = JSON.parse(
    await text('from a.arrow | chart line days took cap | c.json')
  );
  expect(data[1].y[30]).toBe(1800e6);
  expect(layout.yaxis.ticktext).toContain('1:30:00');
  expect(layout.yaxis.labelalias[1800e6]).toBe('0:30:00');
  for (const chart of ['histogram took', 'box took', 'bar cap took', 'heatmap hours tiny took'])
    expect(await text(`from a.arrow | chart ${chart} | c.svg`)).toContain('>1:00:00<');
});
