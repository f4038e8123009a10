import { TableModel } from '../table/model';
import { FakeKernel, hostOf, settled } from './fake-kernel';

const columns = ['a', 'b'].map(name => ({ name, type: 'text' }));
const outputOf = query => ({
  query,
  view: `view of ${query}`,
  rowCount: 1000,
  columns,
  rows: [
    ['x\ty', null],
    ['say "hi"', '2']
  ]
});
const rowsFrom = row => ({ row, rows: 10, column: 0, columns: 2 });
const pageFrom = row => Array.from({ length: 100 }, (_, at) => [`a${row + at}`, `b${row + at}`]);
const asked = kernel =>
  kernel.waiting.map(({ method, params }) => `${method} ${params.row ?? params.columns}`);

async function live(wantsSummaries = false) {
  const kernel = new FakeKernel();
  const host = hostOf(kernel);
  const model = new TableModel(outputOf('first'), host, wantsSummaries);
  await kernel.answer('view', { columns, formats: ['csv'] });
  return { kernel, host, model };
}

test('without a kernel it has the saved rows, and copies them as TSV', async () => {
  const model = new TableModel(outputOf('first'), hostOf(null), true);
  await settled();
  expect([model.state, model.rowCount, model.hasSummaries]).toEqual(['saved', 2, false]);
  expect(await model.text({ row: 0, rows: 2, column: 0, columns: 2 })).toBe(
    'a\tb\n"x\ty"\t\n"say ""hi"""\t2'
  );
  expect(await model.text({ row: 1, rows: 1, column: 1, columns: 1 })).toBe('2');
});

test('rows past the saved ones are fetched once, in blocks', async () => {
  const { kernel, model } = await live();
  model.want({ ...rowsFrom(0), rows: 2 });
  model.want(rowsFrom(295));
  await settled();
  expect([model.rowCount, model.cell(299, 1), asked(kernel)]).toEqual([
    1000,
    undefined,
    ['page 200', 'page 300']
  ]);
  await kernel.answer('page', pageFrom(200));
  await kernel.answer('page', pageFrom(300));
  expect([model.cell(299, 1), model.cell(300, 0), asked(kernel)]).toEqual(['b299', 'a300', []]);
});

test('a fast scroll skips the blocks that it passed', async () => {
  const { kernel, model } = await live();
  [100, 200, 300, 400, 500].forEach(row => model.want(rowsFrom(row)));
  await kernel.answer('page', pageFrom(100));
  expect(asked(kernel)).toEqual(['page 200', 'page 500']);
});

test('summaries follow the rows; columns that may have many values go one at a time', async () => {
  const { kernel, model } = await live(true);
  model.want(rowsFrom(100));
  await settled();
  expect(asked(kernel)).toEqual(['page 100']);
  await kernel.answer('page', pageFrom(100));
  expect(asked(kernel)).toEqual(['summaries 0']);
  await kernel.answer('summaries', [{ missing: 3 }]);
  expect([model.summaries.get('a').summary, asked(kernel)]).toEqual([
    { missing: 3 },
    ['summaries 1']
  ]);
});

test('a failed page or a restart falls back to the saved rows', async () => {
  const { kernel, model } = await live();
  model.want(rowsFrom(100));
  await kernel.reply('page', { error: { message: 'Gone' } });
  expect([model.state, model.rowCount, model.error]).toEqual(['saved', 2, 'Gone']);

  const other = await live();
  other.host.changed.emit();
  await other.kernel.answer('view', null);
  expect([other.model.state, other.model.formats]).toEqual(['saved', []]);
});

test('another result is paged without the old rows', async () => {
  const { kernel, model } = await live();
  model.want(rowsFrom(100));
  await kernel.answer('page', pageFrom(100));
  model.show(outputOf('second'));
  expect([model.output.query, model.cell(100, 0)]).toEqual(['second', undefined]);
});
