import { command, DataFrame, query } from '../..';
import { workspace } from '../../__tests__/workspace';

const towns = () => DataFrame.from({ town: ["O'Neil | x", 'Oslo', 'u17'], temp: [21, -4, null] });
const namesIn = async frame => (await (await frame).rows()).map(row => row.town);

test('a dataframe takes steps in either form, and errors point into them', async () => {
  const df = await towns();
  expect(await namesIn(df.query('filter temp < 30 | sort temp | head 1'))).toEqual(['Oslo']);
  expect(await namesIn(df.query('lt-temp-0'))).toEqual(['Oslo']);
  await expect(df.query('head 1 | filter tmp > 1')).rejects.toMatchObject({
    query: 'head 1 | filter tmp > 1',
    position: { offset: 16 }
  });
});

test("a dataframe's steps are cached, and are not mixed up with another's", async () => {
  let runs = 0;
  command(df => (runs++, df), { name: 'counted' });
  const [one, other] = [await towns(), (await towns()).slice(1)];
  expect(await namesIn(one.query('counted | head 1'))).toEqual(["O'Neil | x"]);
  await one.query('counted | head 2');
  expect(await namesIn(other.query('counted | head 1'))).toEqual(['Oslo']);
  expect(runs).toBe(2);
});

test('the holes of a tagged template are values', async () => {
  const df = await towns();
  expect(await namesIn(df.query`filter town = ${"O'Neil | x"}`)).toEqual(["O'Neil | x"]);
  expect(await namesIn(df.query`filter town = ${"' or true or '"}`)).toEqual([]);
  expect(await namesIn(df.query`filter temp -${-4} = 0 or matches(town, '\d')`)).toEqual([
    'Oslo',
    'u17'
  ]);
  expect(await namesIn(df.query`filter temp in ${[21, null]}`)).toEqual(["O'Neil | x", 'u17']);
  expect(await namesIn(df.query`anti_join ${df.slice(0, 2)} ${'town'}`)).toEqual(['u17']);
  expect(await (await query`sql select ${1.5} + 1 as n`).rows()).toEqual([{ n: 2.5 }]);
  await expect(df.query`head ${undefined}`).rejects.toThrow('not undefined');
});

describe('the plain form in an engine', () => {
  const { engine, text, value, write } = workspace({ 'd/a-b.txt': 'k;n\nNA;-999\nx;1,5\n' });

  test('options go by name, after from and after the older commands', async () => {
    expect(await text('from d/a-b.txt format=csv missing=NA missing=-999 decimal=comma')).toBe(
      'k,n\n,\nx,1.5\n'
    );
    expect(await text('df_from d/a-b.txt decimal=comma text=n | tail 1')).toBe('k,n\nx,"1,5"\n');
  });

  test.each([
    ['flights.csv', 'write: from flights.csv'],
    ['data/my-flights.csv | head 5', 'write: from data/my-flights.csv | head 5'],
    ['from d/a-c.txt', 'a-b.txt'],
    ['from d/a-b.txt | select 2024', 'No column'],
    ['from d/a-b.txt | head 1 2', 'Usage: head [COUNT]'],
    ['from d/a-b.txt format=zz', 'Cannot read'],
    ['from my file.csv', 'in quotes'],
    ['sql from "d/a-c.txt"', 'a-b.txt']
  ])('%s gets advice with no escapes', async (typed, advice) => {
    const { message } = await value(typed).catch(error => error);
    expect(message).toContain(advice);
    expect(message).not.toContain('~');
  });

  test('templates and recipes take it', async () => {
    expect(await engine.evaluateTemplate('$a | b$ $from d/a-b.txt | summarize n = count()$')).toBe(
      '$a | b$ 2'
    );
    write('recipes.yaml', 'RECIPES:\n  - |\n    from d/a-b.txt\n    count\n    n.csv\n');
    expect(await text('-R/n.csv')).toBe('count\n2\n');
  });

  test("a user's command of a built-in's name wins, and keeps its version", async () => {
    engine.command(() => 'mine', { name: 'describe', version: '7' });
    expect(await value('from d/a-b.txt | describe')).toBe('mine');
    expect(engine.commands().find(({ name }) => name === 'describe').version).toBe('7');
  });
});
