import { DataFrame } from '../..';
import { workspace } from '../../__tests__/workspace';
import { TABLE_MIME } from '../../protocol/outputs';
import { tableBundle } from '../display/table-output';
import { Views } from '../display/views';

const { value } = workspace({
  'a.csv': `n,t,day\n1,ab,2024-01-01\n2,"x\ty",\n2,ab,2024-03-01\n,,2024-01-02\n10,${'z'.repeat(600)},\n1,Abc,\n`
});

describe('views', () => {
  async function viewOf(query) {
    const views = new Views();
    const view = views.add(await value(query));
    return { views, range: (row, rows, column, columns) => ({ view, row, rows, column, columns }) };
  }

  test('pages follow the order of the result, and stop at its edges', async () => {
    const { views, range } = await viewOf('df_from-a.csv/sort-n-desc');
    expect(await views.page(range(0, 2, 0, 2))).toEqual([
      ['10', `${'z'.repeat(500)}…`],
      ['2', 'x\ty']
    ]);
    expect(await views.page(range(4, 9, 1, 9))).toEqual([
      ['Abc', null],
      [null, '2024-01-02']
    ]);
  });

  test('a copy is TSV with whole values', async () => {
    const { views, range } = await viewOf('df_from-a.csv');
    expect(await views.copy(range(0, 2, 0, 2), true)).toBe('n\tt\n1\tab\n2\t"x\ty"');
    expect(await views.copy(range(4, 1, 1, 1), false)).toBe('z'.repeat(600));
    await expect(views.copy(range(0, 1e6, 0, 2), false)).rejects.toThrow('At most a million');
    await expect(views.page(range(0, 1e6, 0, 1))).rejects.toThrow('A page has at most');
  });

  test('the view that was used longest ago is dropped', async () => {
    const [views, frame] = [new Views(), await value('df_from-a.csv')];
    const [used, unused] = [views.add(frame), views.add(frame.slice(1))];
    for (let count = 0; count < 500; count++) {
      views.add(frame.slice(count));
      expect(views.find(used) === frame).toBe(true);
    }
    expect(views.add(frame)).toBe(used);
    expect(() => views.require(unused)).toThrow('no longer holds this table');
  });
});

describe('saved tables', () => {
  const bundleOf = async columns =>
    tableBundle(await DataFrame.from(columns), {
      query: 'from-a~_b.csv/filter-x~.%3C~.1',
      view: 'v',
      warnings: ['<w>']
    });

  test('have text and HTML, in which markup stays text', async () => {
    const bundle = await bundleOf({ n: [1, 100], t: ['<b>', null] });
    expect(bundle['text/plain']).toBe(
      '  n  t\n  1  <b>\n100  null\n2 rows × 2 columns\nfrom a-b.csv | filter x < 1\nWarning: <w>'
    );
    expect(bundle['text/html']).toMatch(
      />&lt;b&gt;<\/td>.*<p>&lt;w&gt;<\/p>.*filter x &lt; 1<\/code><\/p>$/
    );
  });

  test('stay under 50 KB, and know their whole size', async () => {
    const cells = Array(80).fill('é'.repeat(300));
    const bundle = await bundleOf(
      Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`c${at}`, cells]))
    );
    expect(Buffer.byteLength(JSON.stringify(bundle, null, 1))).toBeLessThan(50_000);
    expect(bundle[TABLE_MIME]).toMatchObject({ rowCount: 80, columnCount: 40 });
    expect(bundle[TABLE_MIME].rows[0][0]).toBe(`${'é'.repeat(200)}…`);
  });
});
