import { workspace } from '../../../__tests__/workspace';

const { text, value } = workspace({
  't.csv': 'k,v,w\nb,,1\na,1,2\n,2,inf\na,3,6\nb,5,1\na,8,16\n'
});

test.each([
  ['n = count(), c = count(v), d = count_distinct(w) by k', 'k,n,c,d|a,3,3,3|b,2,1,1|,1,1,1'],
  [
    's = sum(v), m = mean(v), md = median(v), lo = min(v), hi = max(v)',
    's,m,md,lo,hi|19,3.8,3.0,1,8'
  ],
  [
    's = std(v), x = var(v), q = quantile(v, 0.25) by k',
    `k,s,x,q|a,${Math.sqrt(13)},13.0,2.0|b,,,5.0|,,,2.0`
  ],
  ['r = round(corr(v, w), 9) by k', 'k,r|a,1.0|b,|,'],
  ['s = std(w), r = corr(v, w)', 's,r|,'],
  ['f = first(v), l = last(v) by k', 'k,f,l|a,1,8|b,5,5|,2,2'],
  ['big = sum(v > 2), share = mean(v > 2)', 'big,share|3,0.6'],
  [
    'v = sum(v), n = count(*), per = v / n, tag = upper(k) by k',
    'k,v,n,per,tag|a,12,3,4.0,A|b,5,2,2.5,B|,2,1,2.0,'
  ],
  ['up = sum(v > lag(v)), above = sum(v > mean(v)) by k', 'k,up,above|a,2,1|b,0,0|,0,0'],
  [
    'count(), max(v) by odd = v % 2 = 1, missing(k)',
    'odd,missing(k),count(),max(v)|false,false,1,8|false,true,1,2|true,false,3,5|,false,1,'
  ],
  ["m = mode(w), s = string_agg(v, '+') by k", 'k,m,s|a,2.0,1+3+8|b,1.0,5|,inf,2'],
  ['m = mode(k), a = any(v > 7), e = all(v > 1), none = all(null)', 'm,a,e,none|a,true,false,true'],
  ['n = v % 2 + count() by v % 2', 'v % 2,n|0,2|1,4|,'],
  ['by k', 'k|a|b|""']
])('summarize %s', async (step, rows) =>
  expect(await text(`from t.csv | summarize ${step}`)).toBe(`${rows.replaceAll('|', '\n')}\n`)
);

test.each([
  ['m = v by k', 'needs a statistic'],
  ['m = lag(v)', 'derive step'],
  ['m = mean(k)', 'needs numbers'],
  ['q = quantile(v, 90)', 'from 0 to 1'],
  ['k = count() by k', 'two columns named "k"']
])('summarize %s is refused', (step, reason) =>
  expect(value(`from t.csv | summarize ${step}`)).rejects.toMatchObject({
    reason: expect.stringContaining(reason)
  })
);

test('describe covers every column', async () =>
  expect(
    await text(
      'from t.csv | describe | select column type missing distinct min median top top_count'
    )
  ).toBe(
    'column,type,missing,distinct,min,median,top,top_count\nk,text,1,2,,,a,3\nv,integer,1,5,1,3.0,,\nw,float,0,5,1.0,4.0,,\n'
  ));
