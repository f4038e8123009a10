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
