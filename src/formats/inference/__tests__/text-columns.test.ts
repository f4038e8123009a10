import { workspace } from '../../../__tests__/workspace';

/** Reads a column whose values are given with `|` between them. */
function column(values, name = 'v') {
  const rows = values.split('|').map((value, row) => `${row}\t${value}\n`);
  const { engine } = workspace({ 'f.tsv': `row\t${name}\n${rows.join('')}` });
  return async (rest = '') => {
    const state = await engine.evaluate(`from f.tsv ${rest}`);
    const { log, childLog } = state.record;
    const read = await (
      await state.get()
    )
      .project([(await state.get()).field(name)])
      .asText()
      .run();
    return {
      values: read.map(([value]) => value ?? '').join('|'),
      warnings: state.warnings,
      steps: [...log, ...childLog].flatMap(entry => entry.steps ?? []),
      options: [...log, ...childLog].flatMap(entry => entry.options ?? [])
    };
  };
}

test.each([
  ['-$1.80|$20.00|$-1.80|($1.80)|$(1.80)|$1.80-|+$2', '-1.8|20|-1.8|-1.8|-1.8|-1.8|2'],
  ['−$1.80|–$2|- $3|$ −4|$1,234.50', '-1.8|-2|-3|-4|1234.5'],
  ['1,80 €|-2,50\u00a0€|(3,00 €)|1.234,50 €|12,- €|€ 7,25', '1.8|-2.5|-3|1234.5|12|7.25'],
  ['USD 5|USD -6.5|-USD 7|USD8|(USD 9)|10 USD', '5|-6.5|-7|8|-9|10'],
  ["CHF 1'200.50|CHF 12.-|CHF 3.–", '1200.5|12|3'],
  ['12.50|12.-', '12.5|12'],
  ['R$ 1.234,56|-R$ 5,00', '1234.56|-5'],
  ['₹1,23,456.50|₹500', '123456.5|500'],
  ['1 200,50 zł|3 zł', '1200.5|3'],
  ['₩5000|-₩30', '5000|-30'],
  ['12%|−3.5%|(4%)|+5 %|–1%', '12|-3.5|-4|5|-1'],
  ['$1.1M|$5k|-$2 billion|($3m)|$7', '1100000|5000|-2000000000|-3000000|7'],
  ['5 Mio. €|2,5 k€', '5000000|2500'],
  ['$5|$6|Free', '5|6|'],
  ['$5.00 CR|$6.00|$7.00', '|6|7'],
  ['5kg|6.5 kg', '5|6.5'],
  ['–5|6', '-5|6']
])('the amounts %s get a step that converts them', async (values, numbers) => {
  const read = column(values);
  expect(await read()).toMatchObject({ values, steps: ['to_number v'] });
  expect((await read('| to_number v')).values.replace(/\.0\b/g, '')).toBe(numbers);
});

test('two currencies are two units', async () =>
  expect((await column('$5|€6')('| to_number v')).warnings.join()).toContain('mixes units'));

test.each([
  ['Jan 2021|Feb 2021', '"%b %Y"', '2021-01-01|2021-02-01'],
  ['January 2021|May 2021', '"%B %Y"', '2021-01-01|2021-05-01'],
  [
    'Jan 2021|June 2021|Sept 2021|OCT 2021',
    '"%B %Y"',
    '2021-01-01|2021-06-01|2021-09-01|2021-10-01'
  ],
  ['Jan-21|Dec-99', '%b-%y', '2021-01-01|1999-12-01'],
  ['2021 Jan|2021 Feb', '"%Y %b"', '2021-01-01|2021-02-01'],
  ['01/2021|11/2020', '%m/%Y', '2021-01-01|2020-11-01'],
  ['Q1 2021|Q4 2020', '"Q%q %Y"', '2021-01-01|2020-10-01'],
  ['2021Q2|2021Q3', '%YQ%q', '2021-04-01|2021-07-01'],
  ['1Q21|3Q21', '%qQ%y', '2021-01-01|2021-07-01'],
  ['15MAR2024|01APR2024', '%d%b%Y', '2024-03-15|2024-04-01'],
  ['Friday, March 15, 2024', '"%A, %B %d, %Y"', '2024-03-15'],
  ['31/01/2024|01/02/2024|soon', '%d/%m/%Y', '2024-01-31|2024-02-01|'],
  ['2024-01-31|soon', '%Y-%m-%d', '2024-01-31|'],
  ['2024-01-31 10:00:00|soon', '"%Y-%m-%d %H:%M:%S"', '2024-01-31 10:00:00|'],
  ['2024-01-31T10:00:00.123Z|soon', '%Y-%m-%dT%H:%M:%S.%gZ', '2024-01-31 10:00:00.123|'],
  ['2024-01-31T10:00:00+01:00|soon', '%Y-%m-%dT%H:%M:%S%z', '2024-01-31 09:00:00|'],
  ['2024-01-31|15.02.2024', '"%Y-%m-%d or %d.%m.%Y"', '2024-01-31|2024-02-15'],
  ['1/31/2024|2/15/24', '"%m/%d/%Y or %m/%d/%y"', '2024-01-31|2024-02-15']
])('the dates %s get the format %s', async (values, format, dates) => {
  const read = column(values);
  const step = `to_date v ${format}`;
  expect(await read()).toMatchObject({ steps: [step], warnings: [expect.stringContaining(step)] });
  expect((await read(`| ${step}`)).values).toBe(dates);
});

test('both orders are offered where both fit, unless one is stated', async () => {
  const read = column('01/02/2024|soon');
  expect((await read()).steps).toEqual(['to_date v %d/%m/%Y', 'to_date v %m/%d/%Y']);
  expect((await read('dates=mdy')).steps).toEqual(['to_date v %m/%d/%Y']);
});

test.each([
  ['15.03.24|01.03.24', 'dmy', '2024-03-15|2024-03-01'],
  ['15.3.24|1.3.24', 'dmy', '2024-03-15|2024-03-01'],
  ['15-03-24 10:30', 'dmy', '2024-03-15 10:30:00'],
  ['03.15.24|12.01.99', 'mdy', '2024-03-15|1999-12-01'],
  ['03-15-24', 'mdy', '2024-03-15'],
  ['24.03.15|99.12.31', 'ymd', '2024-03-15|1999-12-31'],
  ['24/03/15|99/12/31', 'ymd', '2024-03-15|1999-12-31']
])('%s is read with dates=%s, which is offered', async (values, order, dates) => {
  const read = column(values);
  expect(await read()).toMatchObject({
    values,
    options: expect.arrayContaining([`dates=${order}`])
  });
  expect(await read(`dates=${order}`)).toMatchObject({ values: dates, warnings: [] });
});

test('a two-digit year that is read as far ahead gets a warning', async () =>
  expect((await column('15.03.55')('dates=dmy')).warnings.join()).toContain('1969 to 2068'));

test.each([
  ['1.2.10|1.3.11|2.1.12'],
  ['1.2.10|1.2.9|2.0.1'],
  ['10.11.12|12.10.14', 'app_version'],
  ['2021-01|2021-02'],
  ['2021-W05|2021-W06'],
  ['2021-Q1|2021-Q2'],
  ['2020-21|2021-22'],
  ['Q1|Q2'],
  ['Q1-1|Q1-2|Q1-10'],
  ['Jan|Feb'],
  ['20-11-45|40-47-84|30-96-26'],
  ['(555) 123-4567|+44 20 7946 0958|555-1234'],
  ['912 345 678|913 345 679', 'phone'],
  ['1001|1002|A1003', 'order_id'],
  ['CAD101|CAD102'],
  ['12A|14B|3M'],
  ['1012 AB|2511 CV'],
  ['12 Main|14 Oak'],
  ['$10-$20|$20-$30'],
  ['007|12']
])('%s stays quiet text', async (values, name = 'v') => {
  const read = column(values, name);
  for (const options of ['', 'dates=dmy'])
    expect(await read(options)).toMatchObject({ values, warnings: [] });
});
