import { workspace } from '../../../__tests__/workspace';
import { datesAsText } from '../dates-as-text';

/** Runs steps on a text column whose values are given with `|` between them. */
async function run(values: string, steps = 'to_date v', options = 'text=v') {
  const rows = values.split('|').map((value, row) => `${row}\t${value}\n`);
  const space = workspace({ 'f.tsv': `row\tv\n${rows.join('')}` });
  const query = `from f.tsv ${options} | ${steps}`;
  const lines = (await space.text(query)).trimEnd().split('\n').slice(1);
  return {
    dates: lines.map(line => line.replace(/^\d+,/, '')).join('|'),
    warnings: await space.warnings(query)
  };
}

test.each([
  ['Jan 2021|Sept. 2021||december 2020', '2021-01-01|2021-09-01||2020-12-01'],
  ['Jan-21|Dec-99', '2021-01-01|1999-12-01'],
  ['2021-01|2021-12', '2021-01-01|2021-12-01'],
  ['2021Q1|2021-Q4|Q2 2021|2021M03', '2021-01-01|2021-10-01|2021-04-01|2021-03-01'],
  ['2021-W01|2020-W53', '2021-01-04|2020-12-28'],
  ['20210131|2021-02-01', '2021-01-31|2021-02-01'],
  ['31012021|01022021', '2021-01-31|2021-02-01'],
  ['15.03.24|01.12.23', '2024-03-15|2023-12-01'],
  ['15-03-24|16-03-24', '2024-03-15|2024-03-16'],
  ['24.03.15|99.12.31', '2024-03-15|1999-12-31'],
  ['01/01/2024|02/02/2024', '2024-01-01|2024-02-02'],
  ['1/2/2024|1/13/2024', '2024-01-02|2024-01-13'],
  ['1200-01-01|9999-12-31', '1200-01-01|9999-12-31'],
  ['3. Mär 2021|14. Okt. 2021|1. MRZ 2021', '2021-03-03|2021-10-14|2021-03-01'],
  ['janv.-21|févr.-21|aout-21|juil.-21', '2021-01-01|2021-02-01|2021-08-01|2021-07-01'],
  ['mar. 5 janv. 2021|1er juin 2021', '2021-01-05|2021-06-01'],
  ['March 3rd, 2021|22nd August 2021', '2021-03-03|2021-08-22'],
  ['03.Mär.2021|04.Dez.2021', '2021-03-03|2021-12-04'],
  ['3/15/2024, 1:05:00 PM', '2024-03-15 13:05:00'],
  [
    'Fri, 15 Mar 2024 10:00:00 +0100|Sat Mar  2 10:00:00 2024',
    '2024-03-15 09:00:00|2024-03-02 10:00:00'
  ],
  ['20240315T101112Z|2024-03-16', '2024-03-15 10:11:12|2024-03-16 00:00:00'],
  ['3/15/2024 1:05\u202fPM|1\u00a0mai\u00a02021', '2024-03-15 13:05:00|2021-05-01 00:00:00'],
  ['|', '|']
])('to_date finds the spelling of %s', async (values, dates) => {
  expect(await run(values)).toEqual({ dates, warnings: '' });
});

test.each([
  ['20210131||20211201', '2021-01-31||2021-12-01'],
  ['20210131.0|20211201.0', '2021-01-31|2021-12-01'],
  ['202101|202111', '2021-01-01|2021-11-01'],
  ['0|0|20210131', '||2021-01-31'],
  ['1999|2021', '1999-01-01|2021-01-01'],
  ['20210131|20210201|202111', '2021-01-31|2021-02-01|']
])('and of the numbers %s', async (values, dates) => {
  expect((await run(values, 'to_date v', '')).dates).toBe(dates);
});

test('months in each language are read, in capitals too, and by the step of the warning', async () => {
  const days = Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2021, month, 1)));
  const locales = 'de de-AT fr es it pt nl sv da nb fi pl cs sk hu ro el ru uk tr'.split(' ');
  const values = locales.flatMap(locale =>
    [{ day: 'numeric' } as const, {}].flatMap(day => {
      const style = { ...day, month: 'long', year: 'numeric', timeZone: 'UTC' } as const;
      const { format } = new Intl.DateTimeFormat(locale, style);
      return days.map(date => format(date).replace(/\s/g, ' '));
    })
  );
  const dates = values.map((_, at) => days[at % 12].toISOString().slice(0, 10)).join('|');
  expect((await run(values.join('|'))).dates).toBe(dates);
  const [step] = datesAsText('v', values)!.finding.steps!;
  const capitals = values.join('|').replace(/\p{L}{3,}/gu, word => word.toUpperCase());
  expect((await run(capitals, step)).dates).toBe(dates);
});

test.each([
  ['01/02/2024|03/04/2024', ['%d/%m/%Y', '%m/%d/%Y']],
  ['31/01/2024|01/31/2024', ['%d/%m/%Y', '%m/%d/%Y']],
  ['01.03.24|02.03.24', ['%d.%m.%y', '%m.%d.%y']],
  ['24.03.15|24.03.16|24.03.17', ['%d.%m.%y', '%y.%m.%d']],
  ['24-03-15', ['%d-%m-%y', '%y-%m-%d']]
])('%s has two readings, and the error gives both', async (values, formats) => {
  const error = await run(values).catch(error => error);
  for (const format of formats) expect(error.message).toContain(`format=${format}`);
  expect(error.finding.steps).toEqual(formats.map(format => `to_date v ${format}`));
});

test('one row among thousands settles the order, or adds a format', async () => {
  const open = Array.from(
    { length: 9000 },
    (_, n) => `${1 + (n % 12)}/2/${1500 + Math.floor(n / 15)}`
  );
  const { dates, warnings } = await run([...open, '2/13/2024', '3 mai 2021'].join('|'));
  expect(dates).toMatch(/^1500-01-02\|.*\|2024-02-13\|2021-05-03$/);
  expect(warnings).toBe('');
});

test('a slip is lost with a warning, and does not change how the others are read', async () => {
  const days = Array.from({ length: 15 }, (_, n) => `${13 + n}.03.24`);
  for (const slip of ['32.03.24', '03.14.24', 'soon']) {
    const { dates, warnings } = await run([...days, slip].join('|'));
    expect(dates).toMatch(/^2024-03-13\|.*\|2024-03-27\|$/);
    expect(warnings).toContain(`1 value(s) of "v" could not be converted`);
  }
});

test('a two-digit year that is read as far ahead gets a warning', async () =>
  expect((await run('15.03.55')).warnings).toContain('1969 to 2068'));

test.each([
  ['soon|later', []],
  ['7|12|2021', []],
  ['44197|44198', ['to_date v serial']],
  ['1700000000', ['to_date v unix']]
])('%s has no format', (values, steps) =>
  expect(run(values)).rejects.toMatchObject({ finding: { code: 'no-date-format', steps } })
);

test('standard periods are found, and codes and years are not', () => {
  expect(datesAsText('v', ['2021-01', '2021-02'])).toMatchObject({
    isStandard: true,
    finding: { steps: ['to_date v %Y-%m'] }
  });
  for (const values of ['Gen 10|Gen 11', 'PRO-2021|PRO-2022', '2020|2021|n.d.', '2011-12|2012-13'])
    expect(datesAsText('v', values.split('|'))).toBeUndefined();
});

test('a stray date with two readings becomes missing, and does not stop the rest', async () => {
  const days = Array.from({ length: 12 }, (_, day) => `2024-03-${day + 10}`).join('|');
  const { dates, warnings } = await run(`${days}|01/02/2024`);
  expect(dates).toBe(`${days}|`);
  expect(warnings).toMatch(/A few dates of "v", such as "01\/02\/2024".*%d\/%m\/%Y.*%m\/%d\/%Y/);
  await expect(run('2024-03-10|01/02/2024')).rejects.toThrow('more than one way');
});
