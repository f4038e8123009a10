import { sample, workspace } from '../../../__tests__/workspace';
import { Views } from '../../../kernel-bridge/display/views';
import { formMethods } from '../../../kernel-bridge/explorer/form-methods';
import { formatted } from '../../../query/parser';
import { asKind, fittingChart } from '../fit';
import { ChartGrammar } from '../spec';

const { engine } = workspace({
  ...sample('stocks.csv'),
  ...sample('penguins.json'),
  ...sample('seattle-weather.csv')
});
const methods = formMethods(engine, new Views());
const { chartKinds } = methods.vocabulary();
const command = engine.commands().find(({ name }) => name === 'chart');
const grammar = new ChartGrammar(command, chartKinds);

test.each([
  ['from stocks.csv', 'line date price color=symbol'],
  ['from stocks.csv | count symbol', 'bar symbol count'],
  ['from stocks.csv | summarize n = count() by m = month(date)', 'bar m n'],
  ['from stocks.csv | select price', 'histogram price'],
  ['from stocks.csv | select symbol', 'bar symbol'],
  ['from stocks.csv | select symbol price', 'box symbol price'],
  ['from penguins.json', 'scatter "Beak Length (mm)" "Beak Depth (mm)" color=Species']
])('%s starts as %s', async (query, chart) => {
  const step = grammar.write(fittingChart(await methods.sample({ query })));
  expect(formatted(step)).toBe(`chart ${chart}`);
});

test.each(['from-seattle~_weather.csv', 'from-penguins.json'])(
  'a click on any kind draws %s, and its step reads back',
  async query => {
    const table = await methods.sample({ query });
    const names = table.columns.map(({ name }) => name);
    let spec = fittingChart(table);
    for (const kind of grammar.kinds) {
      spec = asKind(spec, kind, grammar.rolesOf(kind), table);
      spec.options.title = 'a=b - c';
      const step = grammar.write(spec);
      await engine.evaluate(`${query}/${step}`);
      expect(grammar.write(grammar.read(step, names))).toBe(step);
    }
  }
);

test('a new kind or option needs no change here', () => {
  const [words] = command.arguments;
  const more = { ...words, suggestions: ['violin'], named: { ...words.named, font: {} } };
  const grown = new ChartGrammar(
    { ...command, arguments: [more] },
    { ...chartKinds, violin: { columns: 'X', options: ['bins'] } }
  );
  expect(grown.optionsOf('violin')).toEqual(['title', 'bins', 'theme', 'font']);
});
