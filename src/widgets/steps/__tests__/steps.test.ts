import { workspace } from '../../../__tests__/workspace';
import { entriesOf, isUserCommand, search } from '../catalogue';
import { hasEffects } from '../effects';
import { plainCall, readSummary, writeSummary } from '../forms/summary-text';

const { engine, value } = workspace({ 'a.csv': 'x\n1.25\n' });
engine.command(
  function tidy_up(table) {
    return table;
  },
  { doc: 'Strip the outliers.' }
);
const commands = engine.commands();
const entries = entriesOf(
  commands.filter(command => command.state_argument),
  { __: text => text }
);

test('the common steps come first, and then those of the user', () => {
  expect(entries.slice(0, 7).map(({ title }) => title)).toEqual([
    'Filter rows',
    'Sort',
    'Choose columns',
    'New column',
    'Summarize',
    'Join',
    'Pivot'
  ]);
  expect(entries.find(({ group }) => group !== 'Common').title).toBe('Tidy up');
});

test.each([
  ['WHERE', 'eq'],
  ['df.sort_values()', 'sort'],
  ['order by', 'sort'],
  ['mutate', 'derive'],
  ['groupby', 'summarize'],
  ['merge', 'left_join'],
  ['inner join', 'join'],
  ['melt', 'unpivot'],
  ['dropna', 'not_missing'],
  ['dupl', 'distinct'],
  ['case_match', 'recode'],
  ['teq', 'teq'],
  ['outliers', 'tidy_up'],
  ['zzz', undefined]
])('a search for %s finds %s first', (typed, name) => {
  expect(search(entries, typed)[0]?.command.name).toBe(name);
});

test.each([
  ['trim', 'trim(x)'],
  ['upper', 'upper(x)'],
  ['lower', 'lower(x)'],
  ['extract', 'extract(x'],
  ['clean', 'trim(x)'],
  ['round', 'round(x'],
  ['substring', 'substring(x'],
  ['split', 'split(x']
])('a search for %s finds a formula with %s, and New column', (typed, part) => {
  const found = search(entries, typed);
  expect(found[0].cleaning.formula).toContain(part);
  expect(found.map(({ title }) => title)).toContain('New column');
});

test("pivot's description lists the statistics that its form offers", () => {
  const pivot = commands.find(({ name }) => name === 'pivot');
  const { suggestions } = pivot.arguments.find(({ name }) => name === 'statistic');
  expect([isUserCommand(pivot), suggestions]).toEqual([
    false,
    ['sum', 'mean', 'min', 'max', 'median', 'count', 'first', 'last', 'count_distinct']
  ]);
});

test('every cleaning formula runs', async () => {
  for (const { formula, takes } of entries.flatMap(({ cleaning }) => cleaning ?? [])) {
    const typed = takes === 'text' ? 'to_text x' : 'head';
    expect(await (await value(`from a.csv | ${typed} | derive y = ${formula}`)).count()).toBe(1);
  }
});

test('no two steps share a title, and those for HXL tags come last', () => {
  const titles = entries
    .filter(({ command }) => command.attributes.ns === 'root')
    .map(({ title }) => title);
  expect(titles.filter((title, index) => titles.indexOf(title) < index)).toEqual([]);
  expect(entries.slice(-3).map(({ command }) => command.name)).toContain('teq');
});

test.each([
  'n = count(), "a, b" = round(mean("by"), 1) by city, y = year(day)',
  "string_agg(name, ', by ')",
  'each a, b by as _m = mean(_), n = count() by city',
  'by city'
])('the summary %s survives its form', text => {
  expect(writeSummary(readSummary(text))).toBe(text);
});

test('only a statistic of one column is shown as two lists', () => {
  expect(readSummary('m = MEAN("a b") BY k')).toEqual({
    results: [{ name: 'm', formula: 'MEAN("a b")' }],
    keys: ['k']
  });
  expect(plainCall('MEAN("a b")')).toEqual({ name: 'mean', column: 'a b' });
  for (const text of ['mean(a + 1)', 'sum(a) / count()', "count('a')"])
    expect(plainCall(text)).toBeUndefined();
});

test.each([
  ['from-a.csv/head', false],
  ['sql-select%201', false],
  ['sql-drop%20table%20t', true],
  ['from-a.csv/concat-~X~/clean_cache~E', true]
])('whether %s has effects is %s', (query, expected) => {
  expect(hasEffects(query, commands)).toBe(expected);
});
