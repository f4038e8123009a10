import { QueryMemory } from '../model/memory';
import { QueryModel } from '../model/query-model';
import { hostOf } from './fake-kernel';

function memoryIn(folder, earlier = {}) {
  const model = new QueryModel(hostOf(null, folder));
  const state = { version: 1, history: [], favourites: [], ...earlier };
  const memory = new QueryMemory({ historyLength: 3 }, state);
  const saves = [];
  memory.changed.connect(() => saves.push(JSON.parse(JSON.stringify(memory.state))));
  memory.record(model);
  memory.resume(model);
  return { model, saves, memory };
}

test('recent queries are saved newest first, once for each folder, up to the limit', () => {
  const { model, saves } = memoryIn('x', { history: [{ query: 'a', folder: 'y' }] });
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
  const { model } = memoryIn('', { current: { query: 'df_from-a.csv', folder: 'x' } });
  expect([model.text, model.progress]).toEqual(['df_from x/a.csv', undefined]);
});

test('a favourite replaces one of the same name', () => {
  const favourites = ['Other', 'Mine'].map(name => ({ name, query: 'old', folder: '' }));
  const { memory, saves } = memoryIn('x', { favourites });
  const entry = { name: 'Mine', query: 'new', folder: 'x' };
  memory.addFavourite(entry);
  expect(saves.map(state => state.favourites)).toEqual([[entry, favourites[0]]]);
});
