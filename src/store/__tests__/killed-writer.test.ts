import fs from 'node:fs';
import { workspace } from '../../__tests__/workspace';

afterEach(() => jest.restoreAllMocks());

test.each([1, 2])('a recipe stays current if its writer stops after rename %i', async renames => {
  const { engine, write } = workspace({
    'recipes.yaml': 'RECIPES:\n  - df_from-a.csv/made.csv\n'
  });
  const made = async () => String((await engine.store.read('made.csv')).bytes());
  write('a.csv', 'n\n1\n');
  await made();

  write('a.csv', 'n\n2\n');
  const rename = fs.renameSync;
  const spy = jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (spy.mock.calls.length > renames) throw new Error('Killed');
    rename(from, to);
  });
  await expect(made()).rejects.toThrow('Killed');
  spy.mockRestore();

  write('a.csv', 'n\n3\n');
  expect(await made()).toBe('n\n3\n');
});
