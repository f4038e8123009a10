import { workspace } from '../../__tests__/workspace';

const { engine, warnings, text } = workspace({
  'f.csv':
    'd,date,engine,carrier,late,count,a.b,dep-delay\n' +
    '-10,2015-01-01,Turbo-fan,UA,1,4,2,1\n10,2015-06-30,Turbo,"""Q""",2,8,2,1\n5,2016-01-01,UA-Turbo,AA,3,6,2,1\n5,2016-01-01,UA,A-1-b,3,6,2,1\n'
});
const after = steps => `df_from-f.csv/${steps}`;

test.each([
  ['derive-share-late/count', 'derive share = late/count', 'derive-share-late~Icount'],
  ['derive-x-100*late/count/head', 'derive x = 100*late/count', 'derive-x-100*late~Icount'],
  ['derive-x-late/a.b', 'derive x = late/a.b', 'derive-x-late~Ia.b'],
  ['derive-x-late/2.5', 'derive x = late/2.5', 'derive-x-late~I2.5'],
  ['filter-0.3<late/count', 'filter 0.3<late/count', 'filter-0.3<late~Icount'],
  [
    'summarize-r=sum(late)/count',
    'summarize r=sum(late)/count()',
    'summarize-r=sum(late)~Icount()'
  ],
  ['isin-d--10', 'isin d -10', 'isin-d-~_10'],
  ['isin-d-5--10--2.5', 'isin d 5 -10 -2.5', 'isin-d-5-~_10-~_2.5'],
  [
    'isin-date-2015-01-01-2016-01-01',
    'isin date 2015-01-01 2016-01-01',
    'isin-date-2015~_01~_01-2016~_01~_01'
  ],
  ['isin-date-2015-06', 'isin date 2015-06', 'isin-date-2015~_06'],
  ['isin-engine-Turbo-fan/count', 'isin engine Turbo-fan', 'isin-engine-Turbo~_fan'],
  ['isin-carrier-UA-A-1-b', 'isin carrier UA A-1-b', 'isin-carrier-UA-A~_1~_b'],
  ['isin-engine-"Turbo-jet"', 'isin engine Turbo-jet', 'isin-engine-Turbo~_jet'],
  ['derive-x-year(date)%20', 'derive x = year(date)%20', 'derive-x-year(date)%2520'],
  ['filter-d%20=0', 'filter d%20=0', 'filter-d%2520=0'],
  ['derive-x-d*7%30', 'derive x = d*7%30', 'derive-x-d*7%2530'],
  ['eq-carrier-"UA"', 'eq carrier UA', 'eq-carrier-UA'],
  ["ne-d-5-carrier-'UA'", 'ne d 5 carrier UA', 'ne-d-5-carrier-UA'],
  ['isin-carrier-%22UA%22-%22AA%22', 'isin carrier UA AA', 'isin-carrier-UA-AA'],
  ['gt-carrier-"B"', 'gt carrier B', 'gt-carrier-B'],
  ['contains-engine-"fan"', 'contains engine fan', 'contains-engine-fan'],
  ['rename-d-"a b"', 'rename d "a b"', 'rename-d-a~.b'],
  ['concat-~X~isin-d--10~E', 'isin d -10', 'isin-d-~_10'],
  ['concat-~X~/df_from-f.csv/isin-d--10~E', 'isin d -10', 'isin-d-~_10']
])('%s shows the plain form, also from the cache', async (steps, plain, url) => {
  const advice = `\`${plain}\`, write that, or in the URL form ${url}`;
  expect(await warnings(after(steps))).toContain(advice);
  expect(await warnings(after(steps))).toContain(advice);
});

test.each([
  'isin-d-5-10',
  'isin-d-10-',
  'isin-d-~10',
  'isin-date-2015-2016',
  'between-date-2015-2016',
  'isin-engine-UA-Turbo',
  'isin-engine-Turbo-jet',
  'eq-carrier-"Q"',
  'contains-carrier-"Q"',
  'eq-engine-UA-d-5',
  'filter-late>1/count',
  "filter-carrier='UA'/count",
  'derive-x-late*2/count-x',
  'derive-x-late/head',
  'derive-x-late/2024.csv',
  'derive-x-late/count.csv',
  'summarize-n=sum(late) by d/count',
  'filter-d%20>%205',
  'filter-d>5%20and%20late>1',
  "filter-carrier='a%20'",
  'derive-x-d%2520',
  'derive-x-"a.b"',
  'select-d-late'
])('%s is honest', async steps => expect(await warnings(after(steps))).toBe(''));

test('the plain form shares the result, and not the warning', async () => {
  const [url, plain] = [
    after('isin-d--10'),
    'from f.csv | isin d "" 10'.replace('from', 'df_from')
  ];
  expect(await text(`${url}/select-d`)).toBe('d\n10\n');
  expect([await warnings(plain), await warnings(url), await warnings(plain)]).toEqual([
    '',
    expect.stringContaining('minus'),
    ''
  ]);
  engine.firstCommand(async () => (await engine.evaluate(url)).get(), { name: 'inner' });
  expect(await warnings('inner')).toBe('');
});

test.each([
  ['eq-d--10', 'eq d -10'],
  ['between-d--10-5', 'between d -10 5'],
  ['gt-date-2015-01-01', 'gt date 2015-01-01'],
  ['eq-engine-Turbo-fan', 'eq engine Turbo-fan'],
  ['select-d-dep-delay', 'select d dep-delay']
])('the error of %s shows the plain form', (steps, plain) =>
  expect(text(after(steps))).rejects.toThrow(`\`${plain}\``)
);

test('a join with no keys says which it chose', async () => {
  expect(await warnings('from f.csv | join (| select d late | distinct)')).toContain(
    'Joined on d, late'
  );
});

test.each([
  ['derive-x-late/count', 'url-slash', 'derive x = late/count'],
  ['filter-d%20=0', 'url-percent', 'filter d%20=0'],
  ['isin-d--10', 'url-value', 'isin d -10']
])('the warning about %s has a code, and the step that was meant', async (steps, code, meant) => {
  const { metadata } = await engine.evaluate(after(steps));
  expect(metadata.log.at(-1)).toMatchObject({ kind: 'warning', code, steps: [meant] });
});
