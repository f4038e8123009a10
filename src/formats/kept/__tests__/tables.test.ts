import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { Content, createEngine, DataFrame } from '../../..';
import { ROOT, workspace } from '../../../__tests__/workspace';
import { scratchPath } from '../../../runtime/files/scratch';
import { withScope } from '../../../runtime/scope';
import { policyOf } from '../../../server/access';
import { CSV } from '../../csv/format';
import { tablesFolder } from '../folder';

const ROWS = 17_000;
const NOTE = 'x'.repeat(1000);
const lines = Array.from({ length: ROWS }, (_, row) => `${row},,${NOTE}${row}\n`);
// The unnamed, empty column is dropped by a projection, and the last row gives a warning.
const TEXT = `n,,note\n${lines.join('')}0\n`;
const TOTAL = [{ n: (ROWS * (ROWS - 1)) / 2 }];

const { cwd, at, write } = workspace({ 'big.csv': TEXT, 'small.csv': 'n\n1\n' });
const tables = at('cache/tables');
const evaluate = query => createEngine({ cwd }).evaluate(query);
const open = async (words = 'big.csv') => (await evaluate(`from ${words}`)).get();
const total = async frame => (await frame.query('summarize n = sum(n)')).rows();
const kept = (end = '') =>
  (fs.existsSync(tables) ? fs.readdirSync(tables) : [])
    .filter(name => name.endsWith(end))
    .map(name => path.join(tables, name));
const inOtherProcess = query =>
  execFileSync(process.execPath, [path.join(ROOT, 'bin/liquer.js'), 'eval', query], {
    cwd,
    env: process.env,
    stdio: 'pipe'
  });
const overwrite = file => {
  const descriptor = fs.openSync(file, 'r+');
  fs.writeSync(descriptor, 'damage', 200);
  fs.closeSync(descriptor);
};

let conversions;
beforeEach(() => {
  process.env.LIQUER_CACHE_DIR = at('cache');
  fs.rmSync(at('cache'), { recursive: true, force: true });
  conversions = jest.spyOn(CSV, 'read');
});
afterEach(() => {
  jest.restoreAllMocks();
  process.env.LIQUER_CACHE_DIR = '';
  delete process.env.LIQUER_CACHE_MB;
});

test('what another process converted opens with the same rows and warnings, under any name', async () => {
  inOtherProcess('from big.csv | head 1');
  const again = await evaluate('from ./big.csv');
  expect(conversions).not.toHaveBeenCalled();
  expect(kept().map(file => fs.statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
  expect(fs.statSync(tables).mode & 0o777).toBe(0o700);

  process.env.LIQUER_CACHE_DIR = '';
  const fresh = await evaluate('from ./big.csv');
  expect(conversions).toHaveBeenCalledTimes(1);
  expect(again.warnings).toEqual(fresh.warnings);
  expect(again.warnings[0]).toMatch(/^\.\/big\.csv: 1 row/);
  expect(
    [...again.metadata.log, ...again.metadata.child_log].find(entry => entry.kind === 'warning')
      .file
  ).toBe('./big.csv');
  expect(again.get().columns).toEqual(fresh.get().columns);
  expect(again.get().knownCount).toBe(ROWS + 1);
  const page = { offset: ROWS - 2 };
  expect(await again.get().rows(page)).toEqual(await fresh.get().rows(page));
});

test('a full disk under the cache folder costs only a second conversion', async () => {
  jest.spyOn(fs, 'writevSync').mockImplementationOnce(() => {
    throw Object.assign(new Error('no room'), { code: 'ENOSPC' });
  });
  expect(await total(await open())).toEqual(TOTAL);
  expect(conversions).toHaveBeenCalledTimes(2);
  expect(kept()).toEqual([]);
});

test('other options get their own entry, and a changed file replaces its old one', async () => {
  write('changing.csv', TEXT);
  await open('changing.csv');
  expect((await open('changing.csv text=n')).column('n').type).toBe('text');
  write('changing.csv', TEXT.replace('\n0,', '\n7,'));
  expect(await total(await open('changing.csv'))).toEqual([{ n: TOTAL[0].n + 7 }]);
  expect(kept('.entry')).toHaveLength(2);
});

test('a small gzipped file is kept for its large columns; small, scratch and held bytes are not', async () => {
  const scratch = scratchPath();
  fs.writeFileSync(scratch, TEXT);
  await DataFrame.read(Content.fromFile(scratch, 'download.csv'));
  await DataFrame.read(Content.fromBytes(Buffer.from(TEXT), 'held.csv'));
  await open('small.csv');
  expect(kept()).toEqual([]);
  write('big.csv.gz', gzipSync(TEXT));
  await open('big.csv.gz');
  conversions.mockClear();
  expect(await total(await open('big.csv.gz'))).toEqual(TOTAL);
  expect(conversions).not.toHaveBeenCalled();
});

test.each(['descriptors', 'hard links'])(
  'dataframes outlive a clean by another process, by %s',
  async way => {
    const { existsSync } = fs;
    if (way === 'hard links')
      jest
        .spyOn(fs, 'existsSync')
        .mockImplementation(file => file !== '/proc/self/fd' && existsSync(file));
    const frames = [await open(), await open(), await open()];
    inOtherProcess('clean_cache');
    expect(kept()).toEqual([]);
    for (const frame of frames) expect(await total(frame)).toEqual(TOTAL);
    expect(conversions).toHaveBeenCalledTimes(1);
  }
);

describe.each(['.parquet', '.entry'])('a damaged %s file is made again', end => {
  test.each([
    ['cut short', file => fs.truncateSync(file, 300)],
    ['changed', overwrite],
    ['deleted', file => fs.rmSync(file)]
  ])('%s', async (_, damage) => {
    await open();
    damage(kept(end)[0]);
    expect(await total(await open())).toEqual(TOTAL);
    await open();
    expect(conversions).toHaveBeenCalledTimes(2);
  });
});

(process.platform === 'linux' ? test : test.skip)(
  'a write is noticed although the modification time is set back',
  async () => {
    inOtherProcess('from big.csv | head 1');
    const [file] = kept('.parquet');
    execFileSync('touch', ['-r', file, at('times')]);
    overwrite(file);
    execFileSync('touch', ['-r', at('times'), file]);
    expect(await total(await open())).toEqual(TOTAL);
    expect(conversions).toHaveBeenCalledTimes(1);
  }
);

test('dataframes whose entry is damaged while they are open still answer rightly', async () => {
  const frames = [await open(), await open()];
  overwrite(kept('.parquet')[0]);
  for (const frame of frames) expect(await total(frame)).toEqual(TOTAL);
  expect(conversions).toHaveBeenCalledTimes(2);
});

test('after a restart of the machine, only an entry that was flushed is used', async () => {
  const uptime = jest.spyOn(os, 'uptime');
  await open();
  uptime.mockReturnValue(-60);
  await open();
  expect(conversions).toHaveBeenCalledTimes(2);

  const [entry] = kept('.entry');
  const { ino } = fs.statSync(entry);
  const { now } = Date;
  jest.spyOn(Date, 'now').mockImplementation(() => now() + 60_000);
  uptime.mockReturnValue(0);
  await open();
  while (fs.statSync(entry).ino === ino) await new Promise(resolve => setTimeout(resolve, 5));
  uptime.mockReturnValue(1e6);
  await open();
  expect(conversions).toHaveBeenCalledTimes(2);
});

test('the budget drops the entry that was opened longest ago, and one that is too large', async () => {
  process.env.LIQUER_CACHE_MB = '40';
  await open();
  await open('big.csv text=n');
  kept('.entry').forEach(file => fs.utimesSync(file, 1, 1));
  await open();
  await open('big.csv missing=0');
  await open();
  expect(conversions).toHaveBeenCalledTimes(3);
  expect(kept()).toHaveLength(4);

  await evaluate('clean_cache');
  process.env.LIQUER_CACHE_MB = '1';
  expect(await total(await open())).toEqual(TOTAL);
  expect(kept()).toEqual([]);
});

test('a folder that others can enter, or that cannot be made, is not used', async () => {
  await open();
  fs.chmodSync(tables, 0o777);
  expect(await total(await open())).toEqual(TOTAL);
  expect(conversions).toHaveBeenCalledTimes(2);
  process.env.LIQUER_CACHE_DIR = at('small.csv');
  const state = await evaluate('from big.csv');
  expect(await total(state.get())).toEqual(TOTAL);
  expect(state.warnings).toHaveLength(1);
});

test("a server's rules hold for kept files, and for the folder itself", async () => {
  await open();
  const served = (roots, query) => {
    const policy = policyOf({ roots, privateHosts: [], isReadOnly: true, timeoutSeconds: 60 });
    return withScope({ policy }, () => evaluate(query));
  };
  await expect(served([at('public')], 'from big.csv')).rejects.toThrow(/outside the folders/);
  await expect(served([cwd], `from "${kept('.parquet')[0]}"`)).rejects.toThrow(/does not serve/);
  await expect(served([cwd], 'clean_cache')).rejects.toThrow(/read-only/);
  expect(kept()).toHaveLength(2);
});

test.each([
  ['linux', {}, '~/.cache/liquer/tables'],
  ['linux', { XDG_CACHE_HOME: '/var/mine' }, '/var/mine/liquer/tables'],
  ['linux', { XDG_CACHE_HOME: 'relative' }, '~/.cache/liquer/tables'],
  ['darwin', {}, '~/Library/Caches/liquer/tables'],
  ['win32', { LOCALAPPDATA: '/local' }, '/local/liquer/Cache/tables']
])('the default folder on %s with %j', (platform, env, folder) => {
  expect(tablesFolder(env, platform)).toBe(path.normalize(folder.replace('~', os.homedir())));
});
