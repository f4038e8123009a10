import fs from 'node:fs';
import { createEngine, FileCache, MemoryCache, NoCache } from '../..';
import { workspace } from '../../__tests__/workspace';

const queriesIn = async cache => (await cache.entries()).map(entry => entry.query);

test('with no cache, everything runs again', async () => {
  const { engine, value } = workspace({}, { cache: new NoCache() });
  let runs = 0;
  engine.firstCommand(() => ++runs, { name: 'next' });
  expect([await value('next'), await value('next')]).toEqual([1, 2]);
});

test('the memory cache drops the least recently used to stay in its budget', async () => {
  const cache = new MemoryCache(50_000);
  const { engine, value } = workspace({}, { cache });
  engine.firstCommand((letter, size = 10_000) => letter.repeat(size), { name: 'text' });
  for (const query of ['text-a', 'text-b', 'text-a', 'text-c', 'text-d-90000']) await value(query);
  expect(await queriesIn(cache)).toEqual(['text-a', 'text-c']);
  expect(await value('text-b')).toHaveLength(10_000);
});

test('a table that several entries share counts once', async () => {
  const cache = new MemoryCache();
  const { value } = workspace({ 'a.csv': `n\n${[...Array(10_000).keys()].join('\n')}` }, { cache });
  await value('df_from-a.csv');
  const alone = cache.bytes;
  await value('df_from-a.csv/eq-n-1/head_df');
  expect(cache.bytes).toBeLessThan(alone * 1.1);
});

describe('the file cache', () => {
  const CSV = 'id,at,a,A\n55555555555555555501,2024-01-31T10:00,x,1.5\n';

  function restarted({ cwd, at }, options = {}) {
    const engine = createEngine({ cwd, cache: new FileCache(at('cache'), options) });
    const runs = { count: 0 };
    engine.command(frame => (runs.count++, frame), { name: 'tick', version: '1' });
    const text = async query =>
      Buffer.from(await (await (await engine.evaluate(query)).serialize()).bytes()).toString();
    return { engine, runs, text };
  }

  test('survives a restart exactly, and still follows the file', async () => {
    const space = workspace({ 'a.csv': CSV });
    await restarted(space).text('df_from-a.csv/tick');
    const stored = fs.readdirSync(space.at('cache')).filter(name => !name.endsWith('.json'));
    expect(
      stored.map(name => fs.readFileSync(space.at(`cache/${name}`), 'latin1').slice(0, 4))
    ).toEqual(['PAR1', 'PAR1']);

    const second = restarted(space);
    expect([await second.text('df_from-a.csv/tick'), second.runs.count]).toEqual([CSV, 0]);
    space.write('a.csv', 'n\n1\n');
    expect(await restarted(space).text('df_from-a.csv/tick')).toBe('n\n1\n');
  });

  test('makes a damaged entry again', async () => {
    const space = workspace({ 'a.csv': CSV });
    for (const isRecord of [false, true]) {
      await restarted(space).text('df_from-a.csv/tick');
      const names = fs
        .readdirSync(space.at('cache'))
        .filter(name => name.endsWith('.json') === isRecord);
      names.forEach(name => fs.truncateSync(space.at(`cache/${name}`), 20));
      const { text, runs } = restarted(space);
      expect([await text('df_from-a.csv/tick'), runs.count]).toEqual([CSV, 1]);
    }
  });

  test('makes an entry again if one character of its data or its record is changed', async () => {
    const space = workspace({ 'a.csv': 'name\nLagos\n' });
    for (const [was, now] of [
      ['Lagos', 'Lagus'],
      ['"name":"name"', '"name":"nome"']
    ]) {
      await restarted(space).text('df_from-a.csv/tick');
      for (const name of fs.readdirSync(space.at('cache'))) {
        const file = space.at(`cache/${name}`);
        fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replaceAll(was, now), 'latin1');
      }
      const { text, runs } = restarted(space);
      expect([await text('df_from-a.csv/tick'), runs.count]).toEqual(['name\nLagos\n', 1]);
    }
  });

  test('keeps to its budget, and cleans only its own files', async () => {
    const space = workspace({ 'cache/mine.txt': 'x' });
    const { text } = restarted(space, { budget: 5000 });
    for (let index = 0; index < 20; index++) await text(`let-a-${index}`);
    const sizes = fs
      .readdirSync(space.at('cache'))
      .map(name => fs.statSync(space.at(`cache/${name}`)).size);
    expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(5001);
    await text('clean_cache');
    expect(fs.readdirSync(space.at('cache'))).toEqual(['mine.txt']);
  });
});
