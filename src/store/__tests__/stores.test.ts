import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { FileStore, listKeys, MemoryStore, mountStore, overlayStore, readOnlyStore } from '../..';
import { ROOT, workspace } from '../../__tests__/workspace';
import { md5, storeContract, textOf } from './contract';

describe.each([
  ['memory', () => new MemoryStore()],
  ['file', () => new FileStore(workspace().at('store'))],
  ['overlay', () => overlayStore(new MemoryStore(), new MemoryStore())],
  ['recipe', () => workspace().engine.store]
])('a %s store', (_, create) => storeContract(create));

test('mount, overlay and read-only', async () => {
  const [base, inner, upper] = [new MemoryStore(), new MemoryStore(), new MemoryStore()];
  await base.write('a.txt', 'base');
  const store = overlayStore(upper, mountStore(base, 'm/n', readOnlyStore(inner)));
  await inner.write('b.txt', 'inner');
  await store.write('a.txt', 'upper');
  expect(await listKeys(store)).toEqual(['a.txt', 'm', 'm/n', 'm/n/b.txt']);
  expect([
    await textOf(store, 'a.txt'),
    await textOf(base, 'a.txt'),
    await textOf(store, 'm/n/b.txt')
  ]).toEqual(['upper', 'base', 'inner']);
  expect((await store.getMetadata('m/n/b.txt')).key).toBe('m/n/b.txt');
  await expect(store.remove('m/n/b.txt')).rejects.toThrow('lower store');
  await expect(readOnlyStore(inner).write('c', '')).rejects.toThrow('read-only');
});

describe('the file store', () => {
  test('cannot be left by a symbolic link', async () => {
    const { at } = workspace({ 'secret.txt': 's', 'store/in/a.txt': 'a' });
    fs.symlinkSync(at('.'), at('store/out'));
    fs.symlinkSync(at('secret.txt'), at('store/link.txt'));
    fs.symlinkSync(at('.'), at('store/in/__metadata__'));
    fs.symlinkSync(at('store'), at('store/loop'));
    const store = new FileStore(at('store'));
    for (const attempt of [
      () => store.read('link.txt'),
      () => store.read('out/secret.txt'),
      () => store.write('out/new/x', ''),
      () => store.write('in/a.txt', '')
    ]) {
      await expect(attempt()).rejects.toThrow('leads out of the store');
    }
    expect(await store.listDir('')).toEqual(['in']);
  });

  test("keeps the Python LiQuer's layout, and data whose metadata is absent, corrupt or outdated", async () => {
    const { engine, at, write, text, warnings } = workspace({ 'plain.csv': 'n\n1\n' });
    await engine.store.write('d/a.csv', 'n\n2\n', { title: 'é' });
    expect(fs.readFileSync(at('d/__metadata__/a.csv.json'), 'latin1')).toContain(
      '"title":"\\u00e9"'
    );
    expect((await engine.store.getMetadata('plain.csv')).status).toBe('external');
    await text('d/a.csv/-/dr');
    write('d/a.csv', 'n\n3\n');
    expect(await engine.store.getMetadata('d/a.csv')).toMatchObject({
      status: 'external',
      title: 'é'
    });
    write('d/__metadata__/a.csv.json', '{"key');
    expect(await text('d/a.csv/-/dr')).toBe('n\n3\n');
    expect(await warnings('-R/d/a.csv')).toContain('was corrupt, and was rebuilt');
  });

  test('gives its file to be read in place', async () => {
    const { engine, at } = workspace({ 'a.csv': 'n\n1\n' });
    expect((await engine.evaluate('-R/a.csv')).data.path()).toBe(at('a.csv'));
  });

  test('shows only whole values while two processes write one key', async () => {
    const { cwd } = workspace();
    const script = `const [, library, folder, letter] = process.argv;
      const store = new (require(library).FileStore)(folder);
      (async () => { for (let i = 0; i < 40; i++) await store.write('k', letter.repeat(100000), { letter }); })();`;
    const store = new FileStore(cwd);
    await store.write('k', 'a'.repeat(100_000));
    let isDone = false;
    const writers = Promise.all(
      [...'ab'].map(letter =>
        promisify(execFile)(process.execPath, ['-e', script, ROOT, cwd, letter])
      )
    ).finally(() => (isDone = true));
    while (!isDone) {
      expect(['a'.repeat(100_000), 'b'.repeat(100_000)].includes(await textOf(store, 'k'))).toBe(
        true
      );
      await new Promise(resolve => setTimeout(resolve, 1));
    }
    await writers;
    const { letter, status, fileinfo } = await store.getMetadata('k');
    expect([status, fileinfo.md5, letter]).toEqual([
      'ready',
      md5(await textOf(store, 'k')),
      (await textOf(store, 'k'))[0]
    ]);
  });
});
