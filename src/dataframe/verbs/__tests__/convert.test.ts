import { findLosses, spreadsheetSafe, toDate } from '../convert';
import { table } from './table';

const { rows, frame } = table(`id,day,unix,ms,=cell
1,x31/01/2024,86400,1500,=1+1
2,x30/02/2024,,0,@home
3,,-1,,a-b
4,x01/02/24,999999999999,86400000,
`);

test.each([
  ['to_date day x%d/%m/%Y | select id day', 'id,day|1,2024-01-31|2,|3,|4,'],
  [
    'to_date unix unix | select id unix',
    'id,unix|1,1970-01-02 00:00:00|2,|3,1969-12-31 23:59:59|4,'
  ],
  ['to_date unix %s | head 1 | select unix', 'unix|1970-01-02 00:00:00'],
  ['to_date ms unix_ms | head 1 | select ms', 'ms|1970-01-01 00:00:01.5'],
  ['to_text ms | sort ms desc | select id ms', 'id,ms|4,86400000|1,1500|2,0|3,'],
  ['head 0 | to_date unix unix | select id unix', 'id,unix']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('a value that was missing before is not counted as lost', async () => {
  const lossesIn = input =>
    findLosses(input, input.field('day'), toDate(input.field('day'), 'x%d/%m/%Y').value);
  expect(await lossesIn(await frame())).toEqual({ count: 2, example: 'x30/02/2024' });
  expect(await lossesIn(await frame('head 0'))).toBeUndefined();
});

test('a format with no codes is refused', () =>
  expect(rows('to_date day dd/mm/yyyy')).rejects.toMatchObject({
    finding: { code: 'bad-date-format', column: 'day' }
  }));

test('only text that starts like a formula gets an apostrophe', async () => {
  const safe = await spreadsheetSafe(await frame()).rows();
  expect(safe.map(row => row["'=cell"])).toEqual(["'=1+1", "'@home", 'a-b', null]);
  expect(safe[2].unix).toBe(-1);
});

const dated = table(`us,short,iso,time,zoned
4/23/2020,01-Feb-03,2024-01-02,2024-01-02T03:04:05,2024-01-02T03:04:05+01:00
12/1/1991,04-Mar-05,2024-03-04,2024-01-03T00:00:00,2024-01-02T03:04:05+02:00
`);

test.each(
  [
    ['us', '%m/%d/%Y', '2020-04-23|1991-12-01'],
    ['us', '%-m/%-d/%Y', '2020-04-23|1991-12-01'],
    ['us', '', '2020-04-23|1991-12-01'],
    ['us', 'serial', '2020-04-23|1991-12-01'],
    ['us', '%d/%m/%Y', '2020-04-23|1991-12-01', /already holds dates, read as %m\/%d\/%Y/],
    ['short', '%d-%b-%y', '2003-02-01|2005-03-04'],
    ['short', '%y-%b-%d', '2001-02-03|2004-03-05'],
    ['iso', '%Y-%d-%m', '2024-02-01|2024-04-03'],
    ['time', '', '2024-01-02T03:04:05|2024-01-03T00:00:00'],
    ['time', '%Y-%m-%dT%H:%M:%S', '2024-01-02 03:04:05|2024-01-03 00:00:00'],
    ['zoned', 'unix', '2024-01-02T03:04:05+01:00|2024-01-02T03:04:05+02:00']
  ].map(([name, format, values, warning = /^$/]) => [name, format, values, warning])
)('to_date %s %s keeps dates that the reader made', async (name, format, values, warning) => {
  const steps = `select ${name} | to_date ${name} ${format}`;
  expect(await dated.rows(steps)).toBe(`${name}|${values}`);
  expect(await dated.warnings(`from t.csv | ${steps}`)).toMatch(warning);
});
