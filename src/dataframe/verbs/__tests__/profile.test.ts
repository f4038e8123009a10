import { DataFrame } from '../../..';
import { table } from './table';

const { rows } = table(`n,word,ok,day,time,blank
2,b,true,2024-03-01,10:00,
6,a,true,2023-12-31,9:30,
,,false,,09:30,
4,b,true,2024-03-01,,
,a,,2024-01-15,,
`);
const HEADER = 'column,type,count,missing,distinct,min,max,mean,std,p25,median,p75,top,top_count';

test.each([
  ['select n', 'n,integer,3,2,3,2,6,4.0,2.0,3.0,4.0,5.0,,'],
  // Of values that are equally common, the smallest is shown.
  ['select word', 'word,text,4,1,2,,,,,,,,a,2'],
  ['select ok', 'ok,boolean,4,1,2,,,0.75,,,,,true,3'],
  ['select day', 'day,date,4,1,3,2023-12-31,2024-03-01,,,,,,,'],
  ['select blank', 'blank,text,0,5,0,,,,,,,,,'],
  ['select n word | head 0', 'n,integer,0,0,0,,,,,,,,,|word,text,0,0,0,,,,,,,,,']
])('%s | describe', async (steps, expected) =>
  expect(await rows(`${steps} | describe`)).toBe(`${HEADER}|${expected}`)
);

test('times are counted and ordered by what they mean', async () =>
  expect(await rows('select time | describe | select count distinct max')).toBe(
    'count,distinct,max|3,2,10:00'
  ));

const numbered = DataFrame.from({ i: Array.from({ length: 150_000 }, (_, row) => row) });

test.each([
  ['distinct floats', 'sin(i) * 1000'],
  ['floats that share their upper bits', '-1700000000000.5 - i * 7919 % 1009'],
  ['few values', 'if(i % 9 = 0, null, i % 7 - 3)'],
  ['integers that floats cannot tell apart', '9007199254740993 + i % 1000']
])('the quartiles and distinct count of %s are those of formulas', async (_, formula) => {
  const frame = await (await numbered).query(`derive x = ${formula}`);
  const names = 'count distinct p25 median p75';
  const formulas =
    'count = count(x), distinct = count_distinct(x), ' +
    'p25 = quantile(x, 0.25), median = quantile(x, 0.5), p75 = quantile(x, 0.75)';
  for (const steps of ['select x', 'head 5002 | derive y = x | select x y']) {
    const described = await frame.query(`${steps} | describe | tail 1 | select ${names}`);
    const computed = await frame.query(`${steps} | summarize ${formulas}`);
    expect(await described.rows()).toEqual(await computed.rows());
  }
});
