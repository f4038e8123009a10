import { createHash } from 'node:crypto';
import { KeyNotFoundError, listKeys } from '../..';

export const textOf = async (store, key) => Buffer.from((await store.read(key)).bytes()).toString();
export const md5 = data => createHash('md5').update(data).digest('hex');

/** What every store must do. */
export function storeContract(create) {
  test('writes, lists and removes', async () => {
    const store = create();
    await store.write('a/b/c.csv', 'n\n1\n', { title: 'T' });
    await store.makeDir('empty');
    expect(await listKeys(store)).toEqual(['a', 'a/b', 'a/b/c.csv', 'empty']);
    expect(await textOf(store, '/a//b/./c.csv')).toBe('n\n1\n');
    expect(await store.getMetadata('a/b/c.csv')).toMatchObject({
      key: 'a/b/c.csv',
      title: 'T',
      mimetype: 'text/csv',
      type_identifier: 'dataframe',
      fileinfo: { name: 'c.csv', is_dir: false, size: 4, md5: md5('n\n1\n') }
    });
    await store.setMetadata('a/b/c.csv', { title: 'U' });
    expect((await store.getMetadata('a/b/c.csv')).title).toBe('U');
    await expect(store.removeDir('a')).rejects.toThrow('not empty');
    await expect(store.write('a', 'x')).rejects.toThrow('is a folder');
    await expect(store.write('a/b/c.csv/d', 'x')).rejects.toThrow('is not a folder');
    await store.remove('a/b/c.csv');
    await expect(store.read('a/b/c.csv')).rejects.toThrow(KeyNotFoundError);
    await store.removeDir('a', { recursive: true });
    expect(await listKeys(store)).toEqual(['empty']);
  });

  test.each(['../x', 'a/../../x', 'a\\..\\x', '__metadata__/x.json'])('refuses the key %s', key =>
    expect(create().write(key, 'x')).rejects.toThrow('not a valid key')
  );

  test('keeps the old value when a write fails midway', async () => {
    const store = create();
    await store.write('a.txt', 'old');
    async function* failing() {
      yield 'new';
      throw new Error('midway');
    }
    await expect(store.write('a.txt', failing())).rejects.toThrow('midway');
    expect([await textOf(store, 'a.txt'), await listKeys(store)]).toEqual(['old', ['a.txt']]);
  });
}
