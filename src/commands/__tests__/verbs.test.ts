import { NoCache } from '../..';
import { workspace } from '../../__tests__/workspace';

const FILES = {
  'a.csv':
    'k,g,n,x,day\n1,b,10,0.5,2024-01-31\n2,a,,1.5,2024-02-01\n3,b,10,,2024-02-29\n4,,7,2.5,2025-01-01\n5,A,-1,3.5,\n',
  'b.csv': 'g,x,label\nb,9,bee\nz,8,zed\nb,7,bop\n',
  't.csv':
    'k,at,zoned\n1,2024-01-31 23:30:00,2024-01-01T12:00:00+09:00\n2,2024-02-01 00:00:00,2024-01-01T05:00:00+00:00\n'
};
const { text, warnings } = workspace(FILES);
const keys = async (actions, file = 'a') =>
  (await text(`df_from-${file}.csv/${actions}/select-k`)).split('\n').slice(1).join('');
const lines = async actions =>
  (await text(`df_from-a.csv/${actions}`)).trimEnd().split('\n').join(' ');

test.each([
  ['eq-n-10.0', '13'],
  ['eq-n-10.5', ''],
  ['eq-n-', '2'],
  ['ne-g-b', '245'],
  ['lt-n-7.5', '45'],
  ['leq-n-~0.5', '5'],
  ['gt-n-~1.5', '1345'],
  ['geq-n-1e1', '13'],
  ['lt-n-1e50', '1345'],
  ['gt-x-1.5', '45'],
  ['between-day-2024~_02~_01-2024~_02~_29', '23'],
  ['eq-day-2024~_02', '23'],
  ['gt-day-2024', '4'],
  ['isin-g-a-A-nope', '25'],
  ['contains-g-a', '25'],
  ['search-A', '25'],
  ['contains-g-%25', ''],
  ['missing-n-x', '23'],
  ['not_missing-n-x', '145'],
  ['sort-n-desc', '13452'],
  ['sort-g-k-desc', '52314'],
  ['sort-k-desc/sort-n', '54312'],
  ['sort-k-desc/gt-k-1/head_df-3/slice-1', '43'],
  ['slice-~2', '45'],
  ['head_df-~3', '12'],
  ['distinct-g', '1245']
])('%s keeps rows %s', async (actions, expected) => expect(await keys(actions)).toBe(expected));

test.each([
  ['leq-at-2024~_01~_31', '1'],
  ['gt-at-2024~_01~_31T23:45', '2'],
  ['sort-zoned', '12'],
  ['derive-h-hour(zoned)/eq-h-12', '1'],
  ['lt-zoned-2024~_01~_01T04:00Z', '1']
])('on times, %s keeps rows %s', async (actions, expected) =>
  expect(await keys(actions, 't')).toBe(expected)
);

test('a sample is repeatable, and in order', async () => {
  const picks = await Promise.all([1, 1, 2, 3, 4].map(seed => keys(`sample-3-${seed}`)));
  expect(picks[0]).toBe(picks[1]);
  expect(new Set(picks).size).toBeGreaterThan(1);
  picks.forEach(pick => expect([pick.length, pick]).toEqual([3, [...pick].sort().join('')]));
});

test.each([
  ['head_df-1/drop-day-x/rename-k-g-g-k', 'g,k,n 1,b,10'],
  ['groupby_sum-n-g', 'g,n A,-1 a,0 b,20'],
  ['groupby_min-day-g', 'g,day A, a,2024-02-01 b,2024-01-31'],
  ['groupby_max-x', 'x 3.5'],
  ['groupby_median-k-g', 'g,k A,5.0 a,2.0 b,2.0'],
  ['groupby_count-x-g', 'g,x A,1 a,1 b,1'],
  ['count-g/count-count', 'count,count.1 1,2 2,1'],
  ['pivot-g-k-sum-n', 'n,A,a,b -1,5,, 10,,,4'],
  ['head_df-2/select-k-n-x/unpivot-k', 'k,variable,value 1,n,10.0 2,n, 1,x,0.5 2,x,1.5'],
  ['select-k-g/join-~X~/df_from-b.csv~E', 'k,g,x,label 1,b,9,bee 1,b,7,bop 3,b,9,bee 3,b,7,bop'],
  [
    'head_df-2/select-g-x/left_join-~X~/df_from-b.csv~E-g',
    'g,x,x_right,label b,0.5,9,bee b,0.5,7,bop a,1.5,,'
  ],
  [
    'head_df-1/select-k-g/right_join-~X~/df_from-b.csv/drop-x~E',
    'k,g,label 1,b,bee ,z,zed 1,b,bop'
  ],
  ['slice-1-2/select-k-g/outer_join-~X~/df_from-b.csv/head_df-1/drop-x~E', 'k,g,label 2,a, ,b,bee'],
  [
    'head_df-1/select-g-x/concat-~X~/df_from-b.csv/head_df-1~E-~X~rename-g-x-x-y~E',
    'g,x,label,y b,0.5,, b,9,bee, ,b,,0.5'
  ],
  ['select-g/describe_df', 'index,g count,4 unique,3 top,b freq,2'],
  ['head_df-1/derive-g-"g" || 1/derive-g-upper(g)/select-g', 'g B1']
])('%s', async (actions, expected) => expect(await lines(actions)).toBe(expected));

test.each([
  ['n * 2 + k', '21'],
  ['n ~I 4', '2.5'],
  ['~_k ^ 2', '-1.0'],
  ['9007199254740993 + k', '9007199254740994'],
  ['sqrt(0 ~_ k)', '""'],
  ["if(day >= '2024' and not missing(x), 'it''s', g)", "it's"],
  ['day + 30', '2024-03-01'],
  ['date(year(day), 12, 24) ~_ day', '328'],
  ['round(max(x, 0.26) ~I 3, 2)', '0.17']
])('the formula %s', async (formula, expected) =>
  expect(await lines(`head_df-1/derive-r-${formula}/select-r`)).toBe(`r ${expected}`)
);

test.each([
  ['gt-n-ten', 'holds numbers, and "ten" is not one'],
  ['geq-day-2024~_02~_30', 'holds dates'],
  ['groupby_mean-g-k', 'needs numbers, but the column "g" is text'],
  ['rename-k-g', 'two columns named "g"'],
  ['drop-k-g-n-x-day', 'at least one column'],
  ['join-b.csv', 'must be a link to a dataframe'],
  ['select-k/join-~X~/df_from-b.csv~E', 'no column name in common'],
  ["derive-r-read_text('a.csv')", 'Unknown function "read_text"'],
  ['derive-r-k +', 'Expected a column, a number or text at character 4'],
  ['derive-r-dya', 'Did you mean "day"'],
  ['df_columns/eq-a-b', 'Try to_df before it']
])('%s is an error', (actions, message) => expect(lines(actions)).rejects.toThrow(message));

test('what is left out is told', async () => {
  expect([await keys('eq-n-ten'), await warnings('df_from-a.csv/eq-n-ten')]).toEqual([
    '',
    expect.stringContaining('equals no row')
  ]);
  expect(await warnings('df_from-a.csv/count-g')).toBe(
    '1 row(s) with no g are in no group. Add missing=keep to keep them.'
  );
  const space = workspace({ 'a.csv': 'p,d\n"$1,200.50",45322\n3 kg,45323\n"1,5",45324\n' });
  expect(await space.text('df_from-a.csv/to_number-p/to_date-d-serial')).toBe(
    'p,d\n1200.5,2024-01-31\n3.0,2024-02-01\n,2024-02-02\n'
  );
  expect(await space.warnings('df_from-a.csv/to_number-p')).toContain(
    '1 value(s) of "p" could not be converted and are now missing, such as "1,5"'
  );
});

test.each([
  [
    ['$10', '-$1,200.50', '($7)', '$5-', '1 234', '−2', '007'],
    '',
    '10.0 -1200.5 -7.0 -5.0 1234.0 -2.0 7.0',
    /^$/
  ],
  [['900', '5K', '2 million', '3 kg'], '', '900.0 "" "" 3.0', /2 value\(s\)/],
  [['1.234 €', '12,5 €'], '', '1234.0 12.5', /^$/],
  [['1.234 €'], '', '1.234', /read with a decimal point/],
  [['1.234 €'], '-comma', '1234.0', /^$/],
  [['1 kg', '500 g'], '', '1.0 500.0', /mixes units/]
])('to_number on %j', async (values, mark, expected, warning) => {
  const space = workspace({ 'a.csv': `v\n"${values.join('"\n"')}"\n` });
  const query = `df_from-a.csv--text-v/to_number-v${mark}`;
  expect((await space.text(query)).trim().split('\n').slice(1).join(' ')).toBe(expected);
  expect(await space.warnings(query)).toMatch(warning);
});

test('where text meets numbers or a short year, the user is told', async () => {
  const space = workspace({ 'a.csv': 'k,d\n007,01/02/24\n', 'b.csv': 'k\n7\n' });
  expect(await space.warnings('df_from-a.csv/gt-k-5')).toContain('letter by letter');
  expect(await space.warnings('df_from-a.csv/join-~X~/df_from-b.csv~E')).toContain(
    'matched as text'
  );
  expect(await space.warnings('df_from-a.csv/to_date-d-%25d~I%25m~I%25Y')).toContain(
    'could not be converted'
  );
});

test('integers that a float would round make a mixed column text', async () => {
  const space = workspace({ 'a.csv': 'n\n9007199254740993\n', 'b.csv': 'n\n0.5\n' });
  expect(await space.text('df_from-a.csv/append_df-b.csv')).toBe('n\n9007199254740993\n0.5\n');
});

test('a date may be given as the file spells it', async () => {
  expect(
    await workspace({ 'a.csv': 'd\nJan 1 2000\nFeb 1 2000\n' }).text(
      'df_from-a.csv/eq-d-Feb~.1~.2000'
    )
  ).toBe('d\n2000-02-01\n');
});

test('a split reads its input once, and each of its queries selects its group', async () => {
  const space = workspace(FILES, { cache: new NoCache() });
  let reads = 0;
  space.engine.command(frame => (reads++, frame), { name: 'tick' });
  const rows = await (
    await space.value('df_from-a.csv/tick/let-split_link_type-dataurl/split_df-day-x')
  ).rows();
  expect([reads, rows.length]).toEqual([1, 3]);
  for (const { query, link } of rows) {
    expect(Buffer.from(link.split(',')[1], 'base64').toString()).toBe(await space.text(query));
    expect(await (await space.value(query)).count()).toBe(1);
  }
});

test('a long sum of floats is one check for NaN, not one for each term', async () => {
  const { text } = workspace({ 'a.csv': 'x\n0.5\ninf\n' });
  const sum = `${Array(60).fill('x').join('%2B')}~_x`;
  expect(await text(`df_from-a.csv/derive-y-${sum}/select-y`)).toBe('y\n29.5\n""\n');
});

test('a slash that is left in a path is refused, rather than read as a folder', async () => {
  const { text } = workspace({ 'data/a-1.csv': 'x\n1\n', 'data/b.csv': 'x\n2\n' });
  await expect(text('df_from-data/a~_1.csv')).rejects.toThrow('write data~Ia~_1.csv');
  await expect(text('df_from-./data/b.csv/count')).rejects.toThrow('write .~Idata~Ib.csv');
  for (const query of ['df_from-data/all.csv', 'df_from-data~I/b.csv'])
    expect(await text(query)).toBe('x\n1\n2\n');
});
