import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import * as XLSX from '@e965/xlsx';
import { dataset, Files, serve } from '../..';
import { expectCells } from '../../__tests__/cells';
import { workspace } from '../../__tests__/workspace';
import { BLUE, expectPoints, marksIn } from '../../chart/__tests__/marks';
import { commitScenario, FILES, toolIn } from '../../conditions/__tests__/scenario';
import { COLUMNS, COUNTS, sampleText, table, TABLE_EXAMPLES, W, WEATHER } from './table-examples';

const space = workspace({
  'data/seattle-weather.csv': sampleText('seattle-weather.csv'),
  'data/stocks.csv': sampleText('stocks.csv'),
  ...FILES,
  'tagged.csv': 'Title\nDistrict,People\n#adm1 +Name,#affected\nNorth,007\n'
});
const { engine, text, value } = space;
engine.host = {
  names: () => ['prices'],
  get: () => [{ a: 1 }],
  version: () => '1',
  versionOfClosure: () => ''
};
const shop = workspace({ 'data/stocks.csv': sampleText('stocks.csv') });
dataset(engine).addServer('samples', new Files(shop.at('data')));

let lab;
const blobs = http.createServer((request, response) => response.end(`asked\n${request.url}\n`));
beforeAll(async () => {
  engine.servers.lab = lab = await serve({ engine: shop.engine });
  await commitScenario(toolIn(space.cwd));
  await once(blobs.listen(0, '127.0.0.1'), 'listening');
  engine.servers.blobs = { url: `http://127.0.0.1:${blobs.address().port}` };
});
afterAll(() => Promise.all([lab.close(), once(blobs.close(), 'close')]));

const json = async query => JSON.parse(await text(query));
const isJson = wanted => async example => expect(await json(example)).toEqual(wanted);
const hasJson = wanted => async example => expect(await json(example)).toMatchObject(wanted);
const matches = pattern => async example => expect(await text(example)).toMatch(pattern);
const hasType = (column, type) => async example => {
  expectCells(await text(example), table(WEATHER));
  expect((await space.types(example))[COLUMNS.indexOf(column)]).toBe(type);
};
const column = (name, rows = WEATHER) => rows.map(row => row[name]);
const commandNames = ns =>
  engine
    .commands()
    .filter(({ attributes }) => !ns || attributes.ns === ns)
    .map(({ name }) => name);

/** A store with a plain file, a recipe that works and one that fails. */
const withRecipes = () =>
  workspace({
    'a.csv': 'n\n1\n2\n',
    'recipes.yaml': 'RECIPES:\n  - ./a.csv/-/dr/count/good.csv\n  - ./a.csv/-/dr/select-x/bad.csv\n'
  });
const STATUSES = [
  ['a.csv', 'external'],
  ['bad.csv', 'recipe'],
  ['good.csv', 'recipe'],
  ['recipes.yaml', 'external']
];
const statusesIn = rows => rows.map(({ name, status }) => [name, status]);
const MAKE = 'ns-meta/root_key/make_recipes';
const GAINS = 'channel,gain,note\n1,1.1,"ok, new"\n0,2.5,None\n';
const ROOT_KEY = { query: 'ns-meta/root_key', status: 'ready', type_identifier: 'dictionary' };

/** For each command, what its example gives: rows of cells, a text, or a function that checks it. */
const EXPECTED = {
  ...TABLE_EXAMPLES,
  async to_df(example) {
    const rows = await (await value(example)).rows();
    expect(column('name', rows)).toEqual(commandNames());
    expect(rows).toContainEqual(
      expect.objectContaining({ name: 'help', ns: 'meta', volatile: true })
    );
  },
  fetch_utf8: sampleText('seattle-weather.csv'),
  async workbook(example) {
    const { Sheet1 } = XLSX.read(await space.bytes(example)).Sheets;
    // 40909 is 2012-01-01 as a spreadsheet's day number.
    expect(XLSX.utils.sheet_to_json(Sheet1)).toEqual(
      WEATHER.map((row, at) => ({ ...row, date: 40909 + at }))
    );
  },
  async sql(example) {
    const rows = await (await value(example)).rows();
    expect(Object.fromEntries(rows.map(Object.values))).toEqual(COUNTS);
  },
  tables: 'server,table,query\nsamples,stocks,table_from-samples-stocks\n',
  explain: 'DuckDB:\n  filter',
  refresh: 'Refreshed all servers',
  async sample(example) {
    const csv = await text(example);
    const days = csv.match(/^[\d-]{10}/gm);
    expect(new Set(days).size).toBe(10);
    expect(days).not.toEqual(column('date').slice(0, 10));
    expectCells(csv, table(WEATHER.filter(row => days.includes(row.date))));
  },
  to_number: hasType('wind', 'float'),
  to_date: hasType('date', 'date'),
  to_text: hasType('date', 'text'),
  df_columns: isJson(COLUMNS),
  columns_info: hasJson({ columns: COLUMNS, has_tags: false, tags: { date: '2012-01-01' } }),

  chart: example =>
    hasJson({ data: [{ x: column('date'), y: column('temp_max') }] })(`${example}/a.json`),
  plotly_chart: example =>
    hasJson({ data: [{ x: column('date'), y: column('temp_max') }] })(`${example}/a.json`),
  async mpl(example) {
    const rows = WEATHER.slice(0, 20);
    const days = [...rows.keys()];
    expectPoints(
      marksIn(await text(example))
        .lines(BLUE)
        .flat(),
      [...days, ...days.flatMap(day => [day, day])],
      [
        ...column('temp_max', rows),
        ...rows.flatMap(({ temp_max: high, wind }) => [high - wind, high + wind])
      ]
    );
  },
  async table(example) {
    const page = await text(example);
    const cells = [...page.matchAll(/<t[dh]\b[^>]*>([^<]*)/g)].map(([, cell]) => cell);
    expect(cells).toEqual(['weather', 'count', ...Object.entries(COUNTS).flat().map(String)]);
    expect(page).toContain(`href="http://localhost/q/${W}/count-weather/data.csv"`);
  },
  to_json: isJson(Object.fromEntries(COLUMNS.map(name => [name, column(name).slice(0, 2)]))),
  link: `http://localhost/q/${W}/data.csv`,
  html_a: `<a href="http://localhost/q/${W}/data.csv">Download</a>`,

  iov: '1000:10-2000:999999',
  conditions: GAINS,
  conditions_file: GAINS,
  conditions_history: example =>
    hasJson({ data: [{ x: [1000, 1010], y: [2.5, 2.5] }] })(`${example}/a.json`),
  conditions_diff: [
    ['channel', 'status', 'column', 'before', 'after', 'change'],
    [1, 'changed', 'gain', 1.1, 1.25, 0.15],
    [1, 'changed', 'note', 'ok, new', '', '']
  ],
  async conditions_gaps(example) {
    expect(await text(`${example}/select-table-gap`)).toBe(
      'table,gap\nTrkGain,1019:6-1029:999999\nTrkGain,1040:0-2000:999999\n'
    );
  },
  ucondb: 'asked\n/data/maps/channels.csv?tag=good\n',

  let: 'you',
  flag: isJson(true),
  state_variable: 'you',
  var: 'a\n1\n',
  async filename(example) {
    const state = await engine.evaluate(example);
    expect([state.get(), state.metadata.filename]).toEqual(['text', 'note.txt']);
  },
  ns: isJson({ key: '' }),
  state: hasJson({ query: 'let-a-1', status: 'ready', vars: { a: '1' } }),

  async clean_cache(example) {
    await text('iov-1');
    expect([await text(example), await engine.cache.entries()]).toEqual(['Cache cleaned', []]);
  },
  async queries_status(example) {
    const own = workspace();
    await own.text('iov-1');
    expect(await own.value(example)).toMatchObject([{ query: 'iov-1', status: 'ready' }]);
  },
  sync_store: isJson({ status: 'OK', message: 'Store synchronized' }),

  async commands(example) {
    const { root, meta } = await json(example);
    expect([Object.keys(root), Object.keys(meta)]).toEqual([
      commandNames('root'),
      commandNames('meta')
    ]);
    expect(root.eq.usage).toBe('eq-COLUMN-VALUE…');
  },
  flat_commands: hasJson(
    commandNames('meta').map(name => ({ name, ns: 'meta', doc: expect.any(String) }))
  ),
  async flat_commands_nodoc(example) {
    expect((await json(example)).map(({ name, doc }) => [name, doc])).toEqual(
      commandNames().map(name => [name, undefined])
    );
  },
  metadata: hasJson(ROOT_KEY),
  async metadata_txt(example) {
    await hasJson(ROOT_KEY)(example);
    await matches(/^{\n {2}"query"/)(example);
  },
  help: matches(/^<h1>eq .*eq-COLUMN-VALUE.*Keep rows where.*eq-weather-snow/s),
  status_md: matches(/^# data\/seattle-weather.csv\n.*\*\*status\*\*: external\n.*: dataframe\n/s),
  root_key: isJson({ key: '' }),
  async dir_status(example) {
    expect(statusesIn((await withRecipes().value(example)).data)).toEqual(STATUSES);
  },
  async dir_status_df(example) {
    expect(statusesIn(await (await withRecipes().value(example)).rows())).toEqual(STATUSES);
  },
  async make_recipes(example) {
    const own = withRecipes();
    expect(await own.value(example)).toMatchObject({
      processed: ['good.csv'],
      failed: ['bad.csv']
    });
    expect(fs.readFileSync(own.at('good.csv'), 'utf8')).toBe('count\n2\n');
  },
  async clean_recipes(example) {
    const own = withRecipes();
    await own.value(MAKE);
    expect((await own.value(example)).removed).toEqual(['bad.csv', 'good.csv']);
    expect(['good.csv', 'a.csv'].map(name => fs.existsSync(own.at(name)))).toEqual([false, true]);
  },
  async clean(example) {
    const own = withRecipes();
    await own.value(MAKE);
    expect((await own.value(example)).removed).toEqual(['bad.csv']);
  },

  hxl_from: 'District,People\n#adm1+name,#affected\nNorth,007\n'
};

test.each(engine.commands())('the example of $name', async ({ name, doc, example }) => {
  expect([doc.length > 10, example.includes(name)]).toEqual([true, true]);
  if (!Object.hasOwn(EXPECTED, name)) throw new Error(`Add to EXPECTED what ${example} gives`);
  const expected = EXPECTED[name];
  if (typeof expected === 'function') await expected(example);
  else if (typeof expected === 'string') expect(await text(example)).toBe(expected);
  else expectCells(await text(example), expected);
});

test('nothing is expected of a command that is gone', () =>
  expect(Object.keys(EXPECTED).filter(name => !commandNames().includes(name))).toEqual([]));
