import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, workspace } from '../../__tests__/workspace';

// These run the built program, as a user would.
function liquer(cwd, words, env = {}) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(ROOT, 'bin', 'liquer.js'), ...words],
    { cwd, encoding: 'utf8', env: { ...process.env, ...env } }
  );
  return { status, stdout, stderr };
}

const CSV = 'at,d\n2024-03-10 02:30:00,01/02/2024\n';

test('eval prints a result, with warnings apart, in any time zone', () => {
  const { cwd } = workspace({ 'a.csv': CSV });
  const env = { TZ: 'America/New_York' };
  expect(liquer(cwd, ['eval', '-R/a.csv/-/dr'], env)).toEqual({
    status: 0,
    stdout: CSV,
    stderr: expect.stringMatching(/^Warning: Column "d"/)
  });
  expect(liquer(cwd, ['eval', 'df_from-a.csv', '-o', 'out/a.xlsx'], env).stdout).toBe('');
  expect(liquer(cwd, ['eval', 'df_from-out~Ia.xlsx'], { TZ: 'Asia/Kolkata' }).stdout).toBe(CSV);
  expect(liquer(cwd, ['eval', 'df_from-a.csv/df_columns']).stdout).toBe('["at","d"]\n');
});

test('an error is a message without a stack, and exit 1', () => {
  const { cwd } = workspace({ 'a.csv': CSV });
  expect(liquer(cwd, ['eval', 'df_from-b.csv'])).toEqual({
    status: 1,
    stdout: '',
    stderr: `Error: No file "b.csv" (looked in ${cwd}). Did you mean "a.csv"?\n  df_from-b.csv\n  ^^^^^^^^^^^^^\n`
  });
  expect(liquer(cwd, ['evl']).stderr).toContain('Did you mean "eval"');
  expect(liquer(cwd, ['eval', 'a', '--comands', 'x']).stderr).toContain(
    'Did you mean "--commands"'
  );
});

test('--commands takes types and docs from TypeScript', () => {
  const source = `import { firstCommand } from 'jupyterlab-liquer';
type Amount = number;
/** Add them up. */
firstCommand(function total(...amounts: Amount[]) { return amounts.reduce((a, b) => a + b); });`;
  const { cwd } = workspace({ 'mine.ts': source });
  expect(liquer(cwd, ['eval', 'total-1-2.5', '--commands', 'mine.ts']).stdout).toBe('3.5\n');
  expect(liquer(cwd, ['eval', '--commands=mine.ts', 'ns-meta/help-total']).stdout).toContain(
    'Add them up.'
  );
});

test('liquer.config.json sets variables, the store and the cache, and its faults are named', () => {
  const config = {
    vars: { who: 'me' },
    store: { memory: true, mounts: { in: { path: 'data', readOnly: true } } },
    cache: { type: 'file' }
  };
  const { cwd, write, at } = workspace({
    'liquer.config.json': JSON.stringify(config),
    'data/a.txt': 'A'
  });
  expect(liquer(cwd, ['eval', 'in/a.txt/-/state_variable-who']).stdout).toBe('me\n');
  expect(fs.readdirSync(at('.liquer-cache')).length).toBeGreaterThan(0);
  write('liquer.config.json', '{"cache": {"typ": "file"}}');
  expect(liquer(cwd, ['eval', 'state']).stderr).toContain(
    'unknown setting "cache.typ". Did you mean "type"?'
  );
});

test('install and uninstall touch only their two folders', () => {
  const { cwd, at } = workspace();
  expect(liquer(cwd, ['install', '--prefix', 'p']).status).toBe(0);
  expect(
    JSON.parse(fs.readFileSync(at('p/share/jupyter/kernels/liquer/kernel.json'), 'utf8'))
      .display_name
  ).toBe('LiQuer (TypeScript)');
  expect(fs.existsSync(at('p/share/jupyter/labextensions/jupyterlab-liquer/package.json'))).toBe(
    true
  );
  liquer(cwd, ['uninstall', '--prefix', 'p']);
  expect(
    ['kernels', 'labextensions'].flatMap(name => fs.readdirSync(at(`p/share/jupyter/${name}`)))
  ).toEqual([]);
  liquer(cwd, ['install'], { JUPYTER_DATA_DIR: at('user') });
  expect(fs.existsSync(at('user/kernels/liquer/kernel.json'))).toBe(true);
});

test('sql reads the configured sources and views, and refuses a password in the file', () => {
  const config = { sources: { disk: { type: 'files', path: 'd' } }, views: { v: 'from disk.a' } };
  const { cwd, write } = workspace({
    'd/a.csv': 'n\n1\n2\n',
    'liquer.config.json': JSON.stringify(config)
  });
  expect(liquer(cwd, ['sql', 'from v where n = ?', '2'])).toEqual({
    status: 0,
    stdout: 'n\n2\n',
    stderr: ''
  });
  expect(liquer(cwd, ['sql', 'create view w as from v; show tables']).stdout).toMatch(
    /^name\nv\nw\n/
  );
  expect(liquer(cwd, ['sql', 'selec'])).toMatchObject({
    status: 1,
    stderr: 'Error: SQL: syntax error at or near "selec" (line 1, column 1)\n'
  });
  write(
    'liquer.config.json',
    JSON.stringify({
      sources: { pg: { type: 'postgres', url: 'postgresql://u:hunter2@127.0.0.1/x' } }
    })
  );
  const { stderr } = liquer(cwd, ['sql', 'select 1']);
  expect([
    stderr.includes('sources.pg.url must not hold a password'),
    stderr.includes('hunter2')
  ]).toEqual([true, false]);
});

test('examples copies the tours and their data, and replaces nothing', () => {
  const { cwd, at } = workspace({ 'examples/tour.ipynb': 'mine', 'a.csv': CSV });
  expect(liquer(cwd, ['examples']).stdout).toContain(at('examples'));
  expect(fs.readFileSync(at('examples/tour.ipynb'), 'utf8')).toBe('mine');
  expect(liquer(at('examples'), ['eval', 'table_from samples stocks | count']).stdout).toBe(
    'count\n560\n'
  );
  expect(liquer(cwd, ['examples', 'a.csv']).stderr).toContain('"a.csv" is a file');
});
