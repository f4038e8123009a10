import { InputDialog } from '@jupyterlab/apputils';
import { History } from '../explorer/history';
import { QueryModel } from '../model/query-model';
import { hostOf } from './fake-kernel';

// These need a browser, whose tests check the drawing. Here, it is what the history keeps.
jest.mock('@jupyterlab/apputils', () => ({ InputDialog: { getText: jest.fn() } }));
jest.mock('@jupyterlab/ui-components', () => ({}));
jest.mock('../dom');
jest.mock('../query-bar', () => ({ queryCode: jest.fn() }));

function historyIn(folder, earlier = {}) {
  const model = new QueryModel(hostOf(null, folder));
  const environment = { trans: { __: text => text }, settings: { historyLength: 3 } };
  const saves = [];
  const store = { save: state => saves.push(JSON.parse(JSON.stringify(state))) };
  const state = { version: 1, history: [], favourites: [], ...earlier };
  return { model, saves, history: new History(model, environment, state, store, jest.fn()) };
}

test('recent queries are saved newest first, once for each folder, up to the limit', () => {
  const { model, saves } = historyIn('x', { history: [{ query: 'a', folder: 'y' }] });
  const recent = () => saves.at(-1).history.map(({ folder, query }) => `${folder}:${query}`);
  ['a', 'b', 'a'].forEach(query => model.succeeded.emit(query));
  expect(recent()).toEqual(['x:a', 'x:b', 'y:a']);
  model.succeeded.emit('c');
  expect([recent(), saves.at(-1).current]).toEqual([
    ['x:c', 'x:a', 'x:b'],
    { query: 'c', folder: 'x' }
  ]);
});

test('the last query comes back for the present folder, and is not run', () => {
  const { model } = historyIn('', { current: { query: 'df_from-a.csv', folder: 'x' } });
  expect([model.text, model.progress]).toEqual(['df_from x/a.csv', undefined]);
});

test('a favourite replaces one of the same name, unless the dialog is cancelled', async () => {
  const favourites = ['Other', 'Mine'].map(name => ({ name, query: 'old', folder: '' }));
  const { model, history, saves } = historyIn('x', { favourites });
  model.edit(' new ');
  for (const value of [null, 'Mine']) {
    InputDialog.getText.mockResolvedValue({ value });
    await history.addFavourite();
  }
  expect(saves.map(state => state.favourites)).toEqual([
    [{ name: 'Mine', query: 'new', folder: 'x' }, favourites[0]]
  ]);
});
