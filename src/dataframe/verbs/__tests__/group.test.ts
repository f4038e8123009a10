import { countWithoutKeys } from '../group';
import { table } from './table';

const { rows, frame } = table(`k,n,x,ok,took
b,9223372036854775807,0.0,true,100:00:00
a,,inf,false,1 day 2:00:00
b,1,-0.0,true,26:00:00
,5,1.5,,
b,,,false,9:00:00
`);

test.each([
  ['groupby_sum n k', 'k,n|a,0|b,9223372036854775808'],
  ['groupby_sum x k', 'k,x|a,inf|b,0.0'],
  ['groupby_sum ok k', 'k,ok|a,0|b,2'],
  ['groupby_mean ok', 'ok|0.5'],
  ['groupby_min took k', 'k,took|a,1 day 2:00:00|b,9:00:00'],
  ['groupby_max took', 'took|100:00:00'],
  ['groupby_mean took k', 'k,took|a,26:00:00|b,45:00:00'],
  ['count x', 'x,count|0.0,2|1.5,1|inf,1'],
  ['count took', 'took,count|9:00:00,1|1 day 2:00:00,2|100:00:00,1'],
  ['count k ok', 'k,ok,count|a,false,1|b,false,1|b,true,2'],
  ['head 0 | count k', 'k,count'],
  ['head 0 | groupby_sum n', 'n|0']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('a row is in no group if any of its keys is missing', async () => {
  const input = await frame();
  expect(await countWithoutKeys(input, [input.field('k'), input.field('n')])).toBe(3);
});

test.each([
  ['groupby_sum k', { code: 'unexpected-text', column: 'k', steps: ['to_number k'] }],
  ['derive y = k * 2', { code: 'unexpected-text', column: 'k', steps: ['to_number k'] }],
  // No step can convert a part of a formula.
  ['derive y = upper(k) * 2', { code: 'unexpected-text' }],
  ['derive y = sqrt(took)', { code: 'wrong-type', column: 'took' }]
])('%s needs numbers', async (step, finding) =>
  expect(await rows(step).catch(error => error.finding)).toEqual(finding)
);

describe('the options of count', () => {
  const space = table('k,count,sort=no\nc,1,x\n,1,x\nb,1,x\n,2,x\nc,2,x\na,2,y\n');

  test.each([
    ['count k sort=yes', 'k,count|c,2|a,1|b,1'],
    ['count k missing=keep', 'k,count|a,1|b,1|c,2|,2'],
    ['count missing=keep sort=TRUE k', 'k,count|c,2|,2|a,1|b,1'],
    ['tail 4 | count count sort=yes', 'count,count.1|2,3|1,1'],
    ['count sort=no', 'sort=no,count|x,5|y,1'],
    ['count sort=yes', 'count|6']
  ])('%s', async (steps, expected) => expect(await space.rows(steps)).toBe(expected));

  test('only rows that are dropped unasked get a warning', async () => {
    expect(await space.warnings('from t.csv | count k')).toContain('Add missing=keep');
    expect(await space.warnings('from t.csv | count k missing=drop')).toBe('');
  });

  test.each([
    ['count k missing=yes', /must be keep or drop, not "yes". Usage: count .*\n.*\n +\^{11}$/],
    ['count k sort=yes sort=yes', /given twice/]
  ])('%s is refused', (steps, message) => expect(space.rows(steps)).rejects.toThrow(message));
});
