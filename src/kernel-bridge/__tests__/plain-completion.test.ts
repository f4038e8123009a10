import { workspace } from '../../__tests__/workspace';
import { Variables } from '../cells/variables';
import { Assistant } from '../completion/assistant';

const { engine } = workspace({
  'a.csv':
    "town,Cost Total,day\nO'Neil,1,2024-01-01\nNew York,2,2024-01-02\nNew York,2,2024-01-03\n",
  'n.json': '[{"shop":{"city":"Graz","at":{"x":1}}}]',
  'my data/b-1.csv': 'city,day\nOslo,2024-01-01\n'
});
const variables = (engine.host = new Variables());
variables.assign('file', 'a.csv');
engine.command((table, ...words) => words, {
  name: 'plot',
  args: {
    words: {
      type: 'column',
      suggestions: ['dots'],
      named: { tint: { type: 'column' }, log: { choices: ['x'] } }
    }
  }
});
const assistant = new Assistant({ engine, variables });

// Completion gives up after some seconds, which a busy machine can take.
beforeAll(() =>
  jest.spyOn(AbortSignal, 'timeout').mockImplementation(() => new AbortController().signal)
);
afterAll(() => jest.restoreAllMocks());

/** The cell with each suggestion in place of what it replaces. "‸" marks the cursor. */
async function completions(marked) {
  const code = marked.replace('‸', '');
  const reply = await assistant.complete(code, marked.indexOf('‸'));
  return reply.matches.map(
    text => code.slice(0, reply.cursor_start) + text + code.slice(reply.cursor_end)
  );
}
const help = async marked =>
  (await assistant.inspect(marked.replace('‸', ''), marked.indexOf('‸'))).data['text/plain'];

const A = '%lq from a.csv | ';
const B = '(from "my data/b-1.csv")';

// What stands before the word, the word, and what is offered first.
test.each([
  ['%lq from ', 'my‸', ['"my data/']],
  ['%lq from ', '"my data/‸', ['"my data/b-1.csv"']],
  ['%lq from a.csv ', 'dec‸', ['decimal=']],
  ['%lq from a.csv decimal=', '‸', ['point', 'comma']],
  ['%lq df_from a.csv csv tidy=no ', 'dat‸', ['dates=']],
  [A, 'summa‸', ['summarize']],
  [`${A}select `, '‸', ['town', '"Cost Total"', 'day']],
  [`${A}select `, "'to‸'", ["'town'", "'Cost Total'"]],
  ['%lq from n.json | select ', 'shop.‸', ['shop.at', 'shop.city']],
  ['%lq from n.json | filter 1 < ', 'shop.at.‸', ['shop.at.x']],
  [`${A}eq town `, '‸', ['"New York"', '"O\'Neil"']],
  [`${A}plot `, '‸', ['dots', 'town', '"Cost Total"', 'day', 'tint=', 'log=']],
  [`${A}plot dots `, '‸', ['town']],
  [`${A}plot day tint=`, 'Co‸', ['"Cost Total"']],
  [`${A}chart `, 'hist‸', ['histogram']],
  [`${A}chart bar day `, 'col‸', ['color=']],
  [`${A}chart bar day color=`, '‸', ['town']],
  [`${A}chart bar day log=`, '‸', ['x', 'y', 'xy']],
  [`${A}filter `, 'Cos‸', ['"Cost Total"']],
  [`${A}filter 1 < `, 'rolling_m‸', ['rolling_mean(']],
  [`${A}filter town = `, '‸', ["'New York'", "'O''Neil'", 'town']],
  [`${A}filter town not in ('a', `, "'New‸", ["'New York'"]],
  [`${A}filter "Cost Total" >= `, '‸', ['2', '1']],
  [`${A}filter town `, 'a‸', ['and']],
  [`${A}filter town is `, '‸', ['null', 'not null']],
  [`${A}derive m = start_of(day, `, "'mo‸'", ["'month'"]],
  [`${A}derive m = `, 'tow‸', ['town']],
  [`${A}derive m = `, 'le‸', ['length(', 'lead(']],
  [`${A}derive m = `, 'levens‸', ['levenshtein(']],
  [`${A}derive m = case when town = 'a' `, 'th‸', ['then']],
  [`${A}derive m = case when true then `, 'tow‸', ['town']],
  [`${A}derive m = cast(town as `, 'in‸', ['int']],
  [`${A}summarize m = count(distinct `, 'tow‸', ['town']],
  [`${A}summarize town = `, '‸', ['town']],
  [`${A}summarize n = count() by day, `, '‸', ['town']],
  [`${A}select town `, '@t‸', ['@text', '@time']],
  [`${A}to_date day `, 'for‸', ['format=']],
  [`${A}to_number day town decimal=`, '‸', ['point', 'comma']],
  [`${A}derive `, 'ea‸', ['each']],
  [`${A}derive each `, '‸', ['town', '"Cost Total"', 'day', '@number']],
  [`${A}derive each town, `, '@n‸', ['@number']],
  [`${A}derive each town = `, '‸', ['_', 'town']],
  [`${A}derive a = 1, town = `, '‸', ['town']],
  [`${A}derive a = 1, `, 'eac‸', ['each']],
  [`${A}summarize n = count(), each day `, '@‸', ['@number']],
  [`${A}summarize each * = max(`, '‸', ['_']],
  [`${A}join `, 'a.‸', ['(from a.csv)']],
  [`${A}join (from `, 'a.‸', ['a.csv']],
  [`${A}join (| count `, 'tow‸', ['town']],
  [`${A}join ${B} `, '‸', ['day', 'town=']],
  [`${A}join ${B} town=`, '‸', ['city', 'day']],
  ['%lq from ${file} | select ', 'tow‸', ['town']],
  ['%%lq\nfrom a.csv # note\nrename-town-city\n\nselect ', 'ci‸', ['city']],
  ['%%lq\nfrom a.csv\nderive k = (1 +\n  2)\nselect-', 'k‸', ['k']],
  ['%%lq\nfrom-a.csv\nselect ', '‸', ['town']],
  ['%%lq_template\nSee $from a.csv | count ', 'tow‸', ['town']],
  ['%lq from-a.csv/filter-1~_', 'tow‸', ['town']]
])('%j, then %j', async (lead, word, first) => {
  const found = await completions(lead + word);
  expect(found.slice(0, first.length)).toEqual(first.map(text => lead + text));
});

test('an open quote leaves the lines below alone, and a comment offers nothing', async () => {
  expect(await completions("%%lq\nfrom a.csv\nfilter town = 'New‸\nhead")).toEqual([
    "%%lq\nfrom a.csv\nfilter town = 'New York'\nhead"
  ]);
  expect(await completions('%%lq\nfrom a.csv # sel‸')).toEqual([]);
});

test('help is in the form being typed, and for the function at the cursor', async () => {
  expect(await help('%lq from‸ a.csv')).toMatch(
    /^from PATH.*encoding=.*Example: from data\/seattle-weather.csv$/s
  );
  expect(await help(`${A}head ‸`)).toMatch(/^head \[COUNT\]/);
  expect(await help('%lq from-a.csv/head-‸')).toMatch(/^head\[-COUNT\]/);
  expect(await help(`${A}filter round(qu‸antile(x, 1)) > 1`)).toMatch(/^quantile\(/);
  expect(await help(`${A}filter round(abs(x), ‸`)).toMatch(/^round\(/);
  expect(await help(`${A}filter round(levenshtein(‸`)).toMatch(/^levenshtein\(.*text.*edits/s);
  expect(await help(`${A}filter round(x) > ‸1`)).toMatch(/^filter /);
});

test('no help in the plain form shows an escape', async () => {
  for (const { name } of engine.registry.visible([]))
    expect(await help(`%lq ${name} ‸`)).not.toMatch(/~[_IX.]/);
});
