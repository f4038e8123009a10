import { gzipSync } from 'node:zlib';
import { MemoryCache } from '../..';
import { workspace } from '../../__tests__/workspace';

test("a Parquet file in the scratch folder counts once in the cache's budget, and a user's own not at all", async () => {
  const parquet = await workspace().bytes('sql-from%20range(200000)/a.parquet');
  const cache = new MemoryCache();
  const { value } = workspace(
    { 'a.parquet': parquet, 'a.parquet.gz': gzipSync(parquet) },
    { cache }
  );
  await value('from a.parquet | head 1');
  expect(Math.round(cache.bytes / parquet.length)).toBe(0);
  await value('from a.parquet.gz | head 1');
  expect(Math.round(cache.bytes / parquet.length)).toBe(1);
});
