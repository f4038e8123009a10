import { DataFrame } from '../..';
import { sample, workspace } from '../../__tests__/workspace';
import { table } from '../../dataframe/verbs/__tests__/table';
import { call, integer } from '../../plan/expression';
import { findProblems } from '../find';

// Conversions warn of the placeholders that they make missing.
beforeAll(() => jest.spyOn(console, 'error').mockImplementation(() => undefined));

const times = (count: number, value: unknown): unknown[] => Array(count).fill(value);
const range = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
/** A different word for each number. */
const word = (n: number): string =>
  n.toString(20).replace(/./g, digit => 'bcdfghjklmnpqrstvwxz'[parseInt(digit, 20)] + 'o');

/** A table with these columns, in which no rows repeat and text stays text. */
async function frameOf(columns: Record<string, unknown[]>): Promise<DataFrame> {
  const rows = Math.max(...Object.values(columns).map(values => values.length));
  const texts = Object.keys(columns).filter(name => typeof columns[name][0] === 'string');
  const marked = Object.entries(columns).map(([name, values]) => [
    name,
    range(rows, row =>
      row >= values.length ? null : texts.includes(name) ? `~${values[row]}` : values[row]
    )
  ]);
  const frame = await DataFrame.from({ ...Object.fromEntries(marked), row: range(rows, n => n) });
  return frame.project(
    frame.fields.map(({ column, value }) => ({
      column,
      value: texts.includes(column.name) ? call('substring', value, integer(2)) : value
    }))
  );
}

async function found(values: unknown[], name = 'x'): Promise<string[]> {
  const rows = await (await (await frameOf({ [name]: values })).query('problems')).rows();
  return rows.map(({ kind, rows, fix }) => `${kind} ${rows}: ${fix}`);
}

test('problems come in the order of the columns, and those of whole rows last', async () => {
  const { rows } = table(
    'city,price,month,note,blank\nNew York,"$1,200",Jan 2021,ok,\nnew york,$300,Feb 2021,N/A,\n' +
      'New York,-$5,Mar 2021,fine,\nBoston,$7,Apr 2021,good,\nBoston,$7,Apr 2021,good,\n'
  );
  expect((await rows('problems')).split('|')).toEqual([
    'column,kind,rows,example,fix',
    'city,spelling,1,new york,"recode city ""new york"" ""New York"""',
    'price,number,5,$7,to_number price',
    'month,date,5,Apr 2021,to_date month',
    'note,placeholder,1,N/A,"recode note N/A """""',
    'blank,empty,5,,drop blank',
    ',duplicate,1,"Boston, $7, Apr 2021, good, ",distinct'
  ]);
  expect(await rows('head 0 | problems')).toBe('column,kind,rows,example,fix');
  expect(await rows('select blank | problems')).toBe(
    'column,kind,rows,example,fix|blank,empty,5,,'
  );
});

test('a tidy table has none', async () => {
  const { value } = workspace(sample('seattle-weather.csv'));
  expect(await (await value('from seattle-weather.csv | problems')).count()).toBe(0);
});

const AGES = [23, 35, 41, 67, 80];
const PROBLEMS: [values: unknown[], ...problems: string[]][] = [
  [['12%', '5%', '7.5%', 'n/a'], 'number 3: to_number x'],
  [['5 kg', '7 kg', '12kg', 'unknown'], 'number 3: to_number x'],
  [['1 year', '2 years', '10 years'], 'number 3: to_number x'],
  [['$1.2M', '$300k', '$5'], 'number 3: to_number x'],
  [['1', '25', '?', '3.5'], 'number 3: to_number x'],
  [['5 kg', '7 lb', '12 kg'], 'number 3: null'],
  [['$5', '$7', '$9 per month'], 'number 2: null'],
  [['160', '40', '2.5', '3 mi'], 'number 4: null'],
  [['5 mW', '7 MW'], 'number 2: null'],
  [['$5', '€7', '$9', '-'], 'number 3: null', 'placeholder 1: recode x - ""'],
  [['50%', '0.5', '20%'], 'number 3: null'],
  [['€1.200', '€300'], 'number 2: null'],
  [['$1.50', '$2,5', '$3'], 'number 3: null'],
  [['2021Q1', '2021Q2'], 'date 2: to_date x'],
  [['2021-01', '2021-02'], 'date 2: to_date x'],
  [['15.03.24', '01.04.24', '20.04.24'], 'date 3: to_date x %d.%m.%y'],
  [['01/02/2024', '03/04/2024', '05/06/2024'], 'date 3: null'],
  [['13/02/2024', '14/02/2024', '02/15/2024', '03/04/2024'], 'date 3: null'],
  [['Köln', 'Köln', 'Koln', 'KÖLN '], 'spelling 2: recode x Koln Köln "KÖLN " Köln'],
  [['U.S.A.', 'USA', 'USA'], 'spelling 1: recode x U.S.A. USA'],
  [['paris', 'Paris'], 'spelling 1: recode x paris Paris'],
  [['M', 'M', 'm', 'F'], 'spelling 1: recode x m M'],
  [['Route 66', 'Route 66', 'route-66'], 'spelling 1: recode x route-66 "Route 66"'],
  [[...times(9, 'Chicago'), 'Chicgao', 'Oslo'], 'spelling 1: recode x Chicgao Chicago'],
  [[...times(5, 'New Boston'), 'new bostn'], 'spelling 1: recode x "new bostn" "New Boston"'],
  [[...times(30, 'Separate'), 'Seperate'], 'spelling 1: recode x Seperate Separate'],
  [['good', '?', '?', ' ', 'NULL'], 'placeholder 4: recode x ? "" " " "" NULL ""'],
  [['YES', 'NO', 'NA'], 'placeholder 1: recode x NA ""'],
  [[...range(30, word), 'None'], 'placeholder 1: recode x None ""'],
  [[...AGES, 999, -999, -999], 'placeholder 3: recode x -999 "" 999 ""'],
  [[...AGES, 99, 9999], 'placeholder 1: recode x 9999 ""'],
  [[-3.5, 12, 20.25, -999.9], 'placeholder 1: recode x -999.9 ""'],
  [[1200, 54000, 31000, -999], 'placeholder 1: recode x -999 ""'],
  [times(20, 'N/A'), 'constant 20: drop x'],
  [times(20, true), 'constant 20: drop x']
];
test.each(PROBLEMS.map(([values, ...problems]) => [values, problems]))(
  'in %j it finds %j',
  async (values, problems) => expect(await found(values)).toEqual(problems)
);

const rareBeside = (common: string, rare: string): unknown[] => [...times(60, common), rare];
const HARMLESS: Record<string, unknown[]> = {
  postcodes: ['02134', '10001', '94110'],
  digits: ['60601', '10001', '94110'],
  phones: ['+4420794601', '555-1234', '(212) 555-0100'],
  groups: ['612 345 678', '698 765 432'],
  orderId: ['1', '22', '333'],
  tickets: ['113803', '3101', '17', 'PC 17599'],
  streets: ['12 Main St', '7 Elm Rd', '9 Oak Ave'],
  lots: [...range(100, lot => lot + 1), '030C', '027A', '16O'],
  versions: ['1.2.10', '1.3.11', '2.1.12'],
  seasons: ['2008-09', '2009-10', '2010-11'],
  countries: ['NA', 'DE', 'FR', 'ZA'],
  regions: ['NA', 'EMEA', 'APAC'],
  garages: ['None', 'Attached', 'Detached', 'None'],
  strands: ['+', '-', '+'],
  grades: ['A+', 'A-', 'A', 'A*', 'B', 'AB+', 'AB-'],
  languages: ['C', 'C++', 'C#'],
  bounds: ['<5', '>5', '5+', 'under 5'],
  sizes: ['size 1.5', 'size 15', 'size 1-5', 'size 1 5', 'size -15', 'size .15'],
  units: ['mW', 'MW', 'MW', 'Mb', 'MB'],
  chords: ['D;B', 'Db'],
  genotypes: ['AA', 'Aa', 'aa'],
  addresses: ['ann.lee@x.org', 'annlee@x.org', 'http://x.org/aB', 'http://x.org/Ab'],
  scripts: ['かき', 'かぎ', 'мой', 'мои', 'कम', 'काम'],
  keys: [...range(20, n => `q${word(n)}X${n}`), 'aBcD', 'AbCd'],
  prose: ['So it goes. '.repeat(20), 'so it goes '.repeat(20), 'Fine'],
  sentences: ['It was late and so we went home.', 'it was late and so we went home', 'Fine'],
  places: [...range(60, word), 'Newcastle', 'New Castle', 'Juana', 'Juan A.'],
  surname: rareBeside('Johnston', 'Johnson'),
  towns: [...range(40, n => word(n + 8000)), ...rareBeside('Johnston', 'Johnson')],
  ...Object.fromEntries(
    [
      ...['Australia Austria', 'Iran Iraq', 'Female Male', 'Mary Mark', 'Ireland Iceland'],
      ...['Zambia Gambia', 'Nigeria Niger', 'Boston Bolton', 'Daniel Daniela', 'Nitrate Nitrite'],
      ...['Microscopic Macroscopic', 'XXVIII XXVII', 'Hansen Hanson', 'Colombia Columbia'],
      ...['Typical Atypical', 'Chloride Chlorine', 'Slovakia Slovenia', 'Sample12 Sample13']
    ].map(pair => [pair, rareBeside(...(pair.split(' ') as [string, string]))])
  ),
  counts: [0, 0, 12, 640, 999],
  price: [5, 20, 49, 999],
  percents: [12, 55, 80, 99],
  balances: [-4000, -999, 250, 7000],
  few: times(19, 'same'),
  ticks: times(25, 'x')
};
test('what may be meant as it is, is no problem', async () => {
  expect(await findProblems(await frameOf(HARMLESS))).toEqual([]);
});

test('an open choice has a step for each answer', async () => {
  const [{ steps }] = await findProblems(await frameOf({ day: ['01/02/2024', '03/04/2024'] }));
  expect(steps).toEqual(['to_date day %d/%m/%Y', 'to_date day %m/%d/%Y']);
});

test('one odd value is found among many distinct ones', async () => {
  const names = range(5000, word);
  const weights = range(5000, n => `${n} kg`);
  const frame = await frameOf({
    name: [...names, names[777].toUpperCase(), 'n/a'],
    same: weights,
    mixed: [...weights, '5 lb'],
    many: [...names, ...names.map(name => name.toUpperCase())]
  });
  const problems = await findProblems(frame);
  expect(problems.map(({ column, code, rows, steps }) => [column, code, rows, steps])).toEqual([
    ['name', 'spelling', 1, [`recode name ${names[777]} ${names[777].toUpperCase()}`]],
    ['name', 'placeholder', 1, ['recode name n/a ""']],
    ['same', 'number', 5000, ['to_number same']],
    ['mixed', 'number', 5001, []],
    // No query could hold this fix.
    ['many', 'spelling', 5000, []]
  ]);
});

test('rows are duplicates unless chance explains them', async () => {
  const lines = range(100, n => `${n},${'ab'[n % 2]},${n % 3},${word(n)}`);
  const { rows } = table(['id,kind,size,name', ...lines, lines[5], lines[5]].join('\n'));
  const repeats = (columns: string) => rows(`select ${columns} | problems | select kind rows`);
  for (const columns of ['*', 'id kind', 'name'])
    expect(await repeats(columns)).toBe('kind,rows|duplicate,2');
  for (const columns of ['kind', 'size', 'kind size'])
    expect(await repeats(columns)).toBe('kind,rows');
});

test.each(range(6, seed => seed + 1))('each fix mends its problem alone (seed %i)', async seed => {
  let state = seed * 7919;
  const below = (limit: number): number => (state = (state * 48271) % 2147483647) % limit;
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];
  const texts = [
    `O'Neil "Jr"`,
    'a | b',
    '(x y)',
    '#1 pick',
    'São Paulo',
    'key=value',
    'two\nlines'
  ];
  const respelt = (text: string): string =>
    pick([text.toUpperCase(), ` ${text}`, `${text}\t`, `${text}.`, text.normalize('NFD')]);
  const sometimes = <T>(odd: T, usual: T): T => (below(8) === 0 ? odd : usual);
  const makers = [
    () => sometimes(respelt(pick(texts)), pick(texts)),
    () => sometimes(pick(['N/A', '-', '?', '', ' ', '#N/A', '\\N']), word(below(500))),
    () => sometimes(pick(['Chicgao', 'chicago', '--']), pick(['Chicago', 'Chicago', 'Lima'])),
    () => sometimes('-', `${pick(['', '-'])}$${below(3000).toLocaleString('en')}.50`),
    () => sometimes('?', `${pick(['Jan', 'Feb', 'Oct'])} ${1990 + below(30)}`),
    () => sometimes(pick([-999, 9999]), below(90) + pick([0, 0.5])),
    () => 'same',
    () => ''
  ];
  const names = ['a b', 'it\'s "q"', 'x*', 'a:b', '#', '@text', 'p|q', 'größe,', '(n)', 'format=1'];
  const count = pick([25, 60, 300]);
  const columns = range(5, index => [
    names[(seed + index) % names.length],
    range(count, pick<() => unknown>(makers))
  ]);
  const distinct = await frameOf(Object.fromEntries(columns));
  const frame = await (await distinct.concat(distinct.slice(0, below(3)))).materialize();
  const before = await frame.rows();
  const problems = await (await frame.query('problems')).rows();
  expect(problems.length).toBeGreaterThan(3);
  for (const { column, kind, rows, fix } of problems) {
    const mended = await frame.query(fix);
    const left = await findProblems(mended);
    expect(left.filter(one => (one.column ?? null) === column && one.code === kind)).toEqual([]);
    const after = await mended.rows();
    const others = (all: object[]) => all.map(row => ({ ...row, [column]: null }));
    expect(others(after)).toEqual(others(kind === 'duplicate' ? before.slice(0, -rows) : before));
    if (fix.startsWith('recode'))
      expect(after.filter((row, at) => row[column] !== before[at][column]).length).toBe(rows);
  }
});
