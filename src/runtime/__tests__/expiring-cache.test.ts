import { ExpiringCache } from '../expiring-cache';

test('old entries make room, and the newest is kept whatever its size', async () => {
  const cache = new ExpiringCache<string>(Infinity, 4, text => text.length);
  const get = (key: string, made: string): Promise<string> => cache.get(key, async () => made);
  await get('a', 'aa');
  await get('empty', '');
  expect([await get('a', 'new'), await get('empty', 'new')]).toEqual(['aa', '']);
  await get('b', 'far too long');
  expect([await get('b', 'new'), await get('a', 'new')]).toEqual(['far too long', 'new']);
});
