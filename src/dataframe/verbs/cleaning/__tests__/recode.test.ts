import { table } from '../../__tests__/table';

const { rows, frame, warnings, text } = table(`city,n,x,day,at,ok,time
NY,1,0.5,2024-01-31,2024-01-31T10:00,true,9:30
" NY",-999,-0.0,1900-01-01,2024-02-01T11:30,false,09:30
ny,3,-999,,,,10:00
,,,2024-03-01,2024-02-01T12:00,true,
`);

/** Pairs that match nothing, and are enough to make the step look its values up. */
const spare = (column: string): string =>
  Array.from({ length: 30 }, (_, index) => {
    const [day, minute] = [`1999-01-${String(index + 1).padStart(2, '0')}`, 10 + index];
    const times = { day, at: `"${day} 10:00"`, time: `3:${minute}`, ok: 'maybe' };
    return ` ${times[column] ?? 100 + index} ""`;
  }).join('');

describe.each([
  ['a few pairs', () => ''],
  ['many pairs', spare]
])('with %s', (_, more) => {
  test.each([
    ['city', 'NY ny ny NY', 'text', ['ny', ' NY', 'NY', null]],
    ['city', '" NY" NY ny "" "" "O\'Hare"', 'text', ['NY', 'NY', null, "O'Hare"]],
    ['n', '-999 ""', 'integer', ['1', null, '3', null]],
    ['n', '1.0 3 3 1 "" 0', 'integer', ['3', '-999', '1', '0']],
    ['n', '1 1.5', 'float', ['1.5', '-999.0', '3.0', null]],
    ['n', '1 one 3 3', 'text', ['one', '-999', '3', null]],
    ['n', '1 007', 'text', ['007', '-999', '3', null]],
    ['n', '1 12345678901234567890', 'integer', ['12345678901234567890', '-999', '3', null]],
    ['x', '-999 "" 0 7 .50 1e3', 'float', ['1000.0', '7.0', null, null]],
    [
      'day',
      '1900-01-01 "" "" 2000-01-01',
      'date',
      ['2024-01-31', null, '2000-01-01', '2024-03-01']
    ],
    ['day', '2024-03-01 "" 2024 never', 'text', ['never', '1900-01-01', null, null]],
    [
      'at',
      '"2024-01-31 10:00" "2020-01-01 09:00" 2024-02-01T12:00:00 ""',
      'timestamp',
      ['2020-01-01T09:00', '2024-02-01T11:30', null, null]
    ],
    ['ok', 'true false "" true', 'boolean', ['false', 'false', 'true', 'false']],
    ['ok', 'true yes false no', 'text', ['yes', 'no', null, 'yes']],
    ['time', '9:30 9:45 10:00 ""', 'time', ['9:45', '9:45', null, null]]
  ])('recode %s %s', async (name, pairs, type, values) => {
    const result = await frame(`recode ${name} ${pairs}${more(name)} | select ${name}`);
    expect([result.columns[0].type, (await result.asText().run()).flat()]).toEqual([type, values]);
  });

  test('a category keeps its order', async () => {
    const sizes = await frame(`select city | head 3`);
    const sql = "ENUM('ny', ' NY', 'NY')";
    const { column, value } = sizes.field('city');
    const category = sizes.project([
      { column: { ...column, sql }, value: { kind: 'cast', value, sql, lenient: false } }
    ]);
    const result = await category.query(`recode city ny z " NY" ""${more('city')} | sort city`);
    expect(result.columns[0].sql).toBe("ENUM('z', 'NY')");
    expect((await result.asText().run()).flat()).toEqual(['z', 'NY', null]);
  });
});

test('a range recodes each column that could hold the value, with no warning', async () => {
  expect(await rows('recode n:day -999 "" | select n x')).toBe('n,x|1,0.5|,-0.0|3,|,');
  expect(await warnings('from t.csv | recode * -999 ""')).toBe('');
});

test('a value of another type is told of, and does not change the type', async () => {
  expect(await warnings('from t.csv | recode n none zero')).toContain('"none" is not one');
  expect((await frame('recode n none zero')).column('n').type).toBe('integer');
});

test('a float does not round the large integers beside it', async () =>
  expect(await rows('recode n 3 9007199254740993 | recode n 1 0.5 | select n | head 3')).toBe(
    'n|0.5|-999|9007199254740993'
  ));

test('dates may be spelt as in their file', async () => {
  const { rows } = table('d,n\n31/01/2024,1\n');
  expect(await rows('recode d 31/01/2024 15/03/2024')).toBe('d,n|2024-03-15,1');
  await expect(rows('recode d 31/01/2024 31/02/2024')).rejects.toThrow('no such day');
});

test('values may have an equals sign', async () =>
  expect(await rows('recode city NY a=1 | recode city a=1 b=2 | select city n | head 1')).toBe(
    'city,n|b=2,1'
  ));

test('thousands of pairs', async () => {
  const pairs = Array.from({ length: 4000 }, (_, n) => `${n} ${2 * n}`).join(' ');
  const numbers = 'head 1 | derive i = sequence(1, 5000) | explode i';
  expect(await rows(`${numbers} | recode i ${pairs} | summarize s = sum(i)`)).toBe(
    `s|${(5000 * 5001) / 2 + (3999 * 4000) / 2}`
  );
});

test('in the URL form, an empty new value before a number is no minus sign', async () => {
  const query = 'from-t.csv/recode-n-~_999--1-2/select-n-ok';
  expect(await text(query)).toBe('n,ok\n2,true\n,false\n3,\n,true\n');
  expect(await warnings(query)).toBe('');
});

test.each([
  [
    'recode n 1 2 1.0 3',
    /cannot become both "2" and "3". Usage: recode COLUMN OLD NEW…\n.*\n +\^{3}$/
  ],
  ['recode n 1 2 3', /needs a new value after "3"/],
  ['recode city NY=York ny=York', /as two words, with no "="/],
  ['recode day 1900-01-01 2024-02-30', /no such day as 2024-02-30/],
  ['recode town a b', /No column "town"/]
])('%s is refused', (steps, message) => expect(rows(steps)).rejects.toThrow(message));
