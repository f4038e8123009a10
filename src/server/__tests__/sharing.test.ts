import fs from 'node:fs';
import { createEngine, FileCache, serve } from '../..';
import { workspace } from '../../__tests__/workspace';

afterEach(() => jest.restoreAllMocks());

/** Engines on one folder and one file cache, as separate processes have. */
function processes(files) {
  const space = workspace(files);
  const runs = { count: 0 };
  const start = () => {
    const engine = createEngine({ cwd: space.cwd, cache: new FileCache(space.at('.cache')) });
    engine.command(frame => (runs.count++, frame), { name: 'tick', version: '1' });
    engine.command(state => state.vars.server, { name: 'mine', version: '1' });
    engine.firstCommand(context => context.engine.vars.server, { name: 'its', version: '1' });
    return engine;
  };
  return { ...space, runs, start };
}

test('a server and the shell share results, except those that hold an address', async () => {
  const { start, runs } = processes({
    'a.csv': 'n\n1\n',
    'recipes.yaml':
      'RECIPES:\n  - df_from-a.csv/head_df/tick/b.csv\n  - df_from-a.csv/link-url/link.txt\n'
  });
  for (const isServed of [false, true, false]) {
    const engine = start();
    const server = isServed ? await serve({ engine }) : undefined;
    const { server: origin, api_path: route } = engine.vars;
    const value = async query => (await engine.evaluate(`df_from-a.csv/tick/${query}`)).get();
    try {
      await engine.store.read('b.csv');
      expect(await value('link-url')).toBe(`${origin}${route}df_from-a.csv/tick`);
      for (const query of ['mine', 'its', 'let-a-b/mine', 'state_variable-server'])
        expect(await value(query)).toBe(origin);
      expect((await value('state')).vars.server).toBe(origin);
      expect(await value('let-server-there/mine')).toBe('there');
      expect(String((await engine.store.read('link.txt')).bytes())).toContain(origin + route);
      expect(runs.count).toBe(2);
    } finally {
      await server?.close();
    }
  }
});

test.each(['stale', 'damaged'])('a %s entry that cannot be deleted is passed over', async kind => {
  const { start, write, at } = processes({ 'a.csv': 'n\n1\n' });
  await start().evaluate('df_from-a.csv');
  const data = fs.readdirSync(at('.cache')).find(name => !name.endsWith('.json'));
  write(kind === 'stale' ? 'a.csv' : `.cache/${data}`, 'n\n1\n\n');
  // Permissions do not bind root, who may be running this.
  const { rm } = fs.promises;
  const denied = Object.assign(new Error('EACCES: permission denied'), { syscall: 'unlink' });
  jest
    .spyOn(fs.promises, 'rm')
    .mockImplementation((file, options) =>
      file.startsWith(at('.cache')) ? Promise.reject(denied) : rm(file, options)
    );
  expect(await (await start().evaluate('df_from-a.csv')).get().rows()).toEqual([{ n: 1 }]);
});
