import { QueryModel } from '../model/query-model';
import { rebase } from '../model/paths';
import { FakeKernel, hostOf, settled } from './fake-kernel';

const reports = count => Array.from({ length: count }, (_, rowCount) => ({ rowCount }));

function explorer() {
  const kernel = new FakeKernel();
  const host = hostOf(kernel);
  const model = new QueryModel(host);
  const succeeded = [];
  model.succeeded.connect((_, query) => succeeded.push(query));
  const finish = () =>
    kernel.answer('explore', { steps: reports(model.steps.length), result: { bundle: 'whole' } });
  const run = query => Promise.all([model.commit(query), finish()]);
  return { kernel, host, model, succeeded, finish, run };
}

test('a run reports on each step, until that step or an earlier one is edited', async () => {
  const { model, run, succeeded } = explorer();
  await run(' a/b/c ');
  expect([model.result, model.progress, succeeded]).toEqual([
    { bundle: 'whole', query: 'a/b/c' },
    undefined,
    ['a/b/c']
  ]);
  model.edit('a/x/c');
  expect([0, 1, 2].map(step => model.reportOf(step))).toEqual([
    { rowCount: 0 },
    undefined,
    undefined
  ]);
});

test('a syntax error keeps the steps, and never reaches the kernel', async () => {
  const { kernel, model, run } = explorer();
  await run('a/b');
  await model.commit('a/Bad');
  expect([model.steps, model.failure.position.offset]).toEqual([['a', 'b'], 2]);
  expect(kernel.waiting.filter(({ method }) => method === 'explore')).toEqual([]);
});

test('after a failure, it shows what the failed step was given', async () => {
  const { kernel, model, succeeded } = explorer();
  void model.commit('a/b/c');
  await kernel.answer('explore', { steps: reports(2), failure: { message: 'No c' } });
  await kernel.answer('run', { bundle: 'part' });
  expect(model).toMatchObject({
    selected: 1,
    failure: { message: 'No c' },
    result: { bundle: 'part', query: 'a/b' }
  });
  expect(succeeded).toEqual([]);
});

test('a newer query cancels the one that is running', async () => {
  const { model, finish, succeeded } = explorer();
  void model.commit('slow');
  await settled();
  void model.commit('quick');
  expect(await finish()).toEqual({ query: 'quick' });
  expect([model.failure, succeeded]).toEqual([undefined, ['quick']]);
});

test('an action goes after the step being previewed', async () => {
  const { kernel, model, run } = explorer();
  await run('a/b/c');
  void model.select(0);
  expect(await kernel.answer('run', {})).toEqual({ query: 'a' });
  model.addAction('x-1');
  expect([model.text, model.selected]).toEqual(['a/x-1/b/c', 1]);
  model.splice(1, 2, 'y');
  expect(model.text).toBe('a/y/c');
});

test('a query opens in the plain form, and clicks keep what was typed', async () => {
  const { model, run, finish } = explorer();
  await Promise.all([model.open('from-a~_b.csv/head-2', ''), finish()]);
  expect([model.text, model.result.query]).toEqual([
    'from a-b.csv\nhead 2',
    'from-a~_b.csv/head-2'
  ]);
  await run('from a.csv # mine\nhead 2');
  model.addAction('lt-x-~1');
  expect(model.text).toBe('from a.csv # mine\nhead 2\nlt x -1');
});

test('undo and redo walk the queries that ran, and a new one ends redo', async () => {
  const { model, run } = explorer();
  for (const query of ['a', 'a/b', 'a/b']) await run(query);
  model.undo();
  expect([model.text, model.canRedo]).toEqual(['a', true]);
  model.redo();
  expect(model.text).toBe('a/b');
  model.undo();
  void model.commit('c');
  expect(model.canRedo).toBe(false);
});

test('in another folder, the query and its undo steps name the same files', async () => {
  const { host, model, run } = explorer();
  await run('df_from-a.csv');
  await run('df_from-sub~Ib.csv');
  host.folder = 'sub';
  host.changed.emit();
  expect([model.text, model.result]).toEqual(['df_from-b.csv', undefined]);
  model.undo();
  expect(model.text).toBe('df_from-..~Ia.csv');
});

test('commands are loaded again when the kernel says that they changed', async () => {
  const { kernel, model } = explorer();
  await kernel.answer('commands', [{ name: 'a' }]);
  kernel.emit({ event: 'commands' });
  await kernel.answer('commands', [{ name: 'b' }]);
  expect(model.commands).toEqual([{ name: 'b' }]);
});

test('a cancelled query never keeps the rows of another', async () => {
  const { model, run } = explorer();
  await run('a');
  model.addAction('slow');
  expect(model.isCurrent).toBe(false);
  model.cancel();
  expect([model.text, model.result.query, model.isCurrent]).toEqual(['a', 'a', true]);
  void model.open('b', '');
  model.cancel();
  expect([model.text, model.result]).toEqual(['b', undefined]);
});

test('a saved output runs nothing, and a click that fails leaves it as it was', async () => {
  const kernel = new FakeKernel();
  const model = new QueryModel(hostOf(kernel), { query: 'from-a.csv', bundle: 'saved' });
  await settled();
  expect([kernel.waiting, model.isCurrent, model.canUndo]).toEqual([[], true, false]);
  model.addAction('eq-x-1');
  await kernel.answer('explore', { steps: reports(1), failure: { message: 'No x' } });
  expect(model).toMatchObject({
    text: 'from a.csv',
    canUndo: false,
    failure: { message: 'No x' },
    result: { bundle: 'saved' }
  });
});

test('a query that is tried is shown, and not kept', async () => {
  const { kernel, model, run, succeeded } = explorer();
  await run('a');
  void model.trial.run('a/b');
  await kernel.answer('explore', { steps: reports(2), result: { bundle: 'tried' } });
  expect([model.text, model.result.bundle, model.isCurrent]).toEqual(['a', 'tried', false]);
  model.trial.end();
  expect([model.result.bundle, succeeded]).toEqual(['whole', ['a']]);
});

test('a trial that began during a run is answered after it', async () => {
  const { kernel, model } = explorer();
  void model.commitSteps(['a']);
  const tried = model.trial.run('a/b');
  await kernel.answer('explore', { steps: reports(1), result: { bundle: 'whole' } });
  await kernel.answer('explore', { steps: reports(2), result: { bundle: 'tried' } });
  expect((await tried).result.bundle).toBe('tried');
});

test.each([
  ['df_from-a.csv/eq-file-a.csv', 'df_from-..~Ix~Ia.csv/eq-file-a.csv'],
  ['var-a/join-~X~/df_from-a.csv~E', 'var-a/join-~X~/df_from-..~Ix~Ia.csv~E'],
  ['df_from-~Hexample.org~Ia.csv', 'df_from-~Hexample.org~Ia.csv'],
  ['df_from-~Idata~Ia.csv', 'df_from-~Idata~Ia.csv'],
  [
    'from a.csv # mine\njoin (from "b c.csv")  k',
    'from ../x/a.csv # mine\njoin (from "../x/b c.csv")  k'
  ],
  ['df_from-~X~', 'df_from-~X~']
])('rebasing %s moves only relative paths', (query, moved) =>
  expect(rebase(query, 'x', 'y')).toBe(moved)
);
