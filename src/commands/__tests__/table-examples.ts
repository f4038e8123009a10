// What the examples on the sample files must give, worked out here from the files' text alone.
import { sample } from '../../__tests__/workspace';

type Row = Record<string, string | number>;

export const sampleText = name => String(sample(name)[name]);

function recordsOf(name): Row[] {
  const [header, ...lines] = sampleText(name)
    .trim()
    .split('\n')
    .map(line => line.split(','));
  return lines.map(cells =>
    Object.fromEntries(cells.map((cell, at) => [header[at], isNaN(+cell) ? cell : +cell]))
  );
}

export const W = 'from-data~Iseattle~_weather.csv';
export const WEATHER = recordsOf('seattle-weather.csv');
export const STOCKS = recordsOf('stocks.csv').map(row => ({
  ...row,
  date: new Date(`${row.date} UTC`).toISOString().slice(0, 10)
}));
export const COLUMNS = Object.keys(WEATHER[0]);
export const KINDS = ['drizzle', 'fog', 'rain', 'snow', 'sun'];
const MEASURES = ['precipitation', 'temp_max', 'temp_min', 'wind'];

/** A header and rows. */
export const table = (rows: Row[], columns = Object.keys(rows[0])) => [
  columns,
  ...rows.map(row => columns.map(name => row[name]))
];

const where = fits => table(WEATHER.filter(fits), COLUMNS);
const ofKind = kind => WEATHER.filter(row => row.weather === kind);
const highs = rows => rows.map(row => row.temp_max);
const sum = values => values.reduce((a, b) => a + b, 0);
const mean = values => (values.length > 0 ? sum(values) / values.length : '');
const deviation = (values, middle = +mean(values)) =>
  Math.sqrt(sum(values.map(value => (value - middle) ** 2)) / (values.length - 1));
const quantile = part => values => {
  const [sorted, at] = [values.toSorted((a, b) => a - b), (values.length - 1) * part];
  return sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1);
};
const byKind = (statistic, name = 'temp_max') =>
  table(KINDS.map(weather => ({ weather, [name]: statistic(highs(ofKind(weather))) })));
const count = values => values.length;
export const COUNTS = Object.fromEntries(KINDS.map(kind => [kind, ofKind(kind).length]));
const withCounts = rows => table(rows.map(row => ({ ...row, count: COUNTS[row.weather] })));

function split(verb, columns) {
  const parts = KINDS.map(weather => {
    const query = `${W}/${verb}-weather-${weather}`;
    return { weather, query, link: `http://localhost/q/${query}` };
  });
  return table(verb === 'teq' ? [{ weather: WEATHER[0].weather }, ...parts] : parts, columns);
}

function repeats(keyOf: (row: Row) => string): Row[] {
  const groups = new Map(WEATHER.map(row => [keyOf(row), []]));
  WEATHER.forEach(row => groups.get(keyOf(row)).push(row));
  return [...groups.values()].filter(rows => rows.length > 1).flat();
}

const ALL = table(WEATHER);
const TAGGED = table([{ symbol: '#org', date: '#date', price: '#value' }, ...STOCKS]);

export const TABLE_EXAMPLES = {
  from: ALL,
  filter: where(row => row.wind > 8 && row.weather === 'rain'),
  head: table(WEATHER.slice(0, 3)),
  tail: table(WEATHER.slice(-3)),
  explode: table([1, 2].map(n => ({ ...WEATHER[0], n }))),
  flatten: table(WEATHER.map(row => ({ ...row, 'o.a': 1 }))),
  summarize: table(
    KINDS.map(weather => ({
      weather,
      days: COUNTS[weather],
      wind: mean(ofKind(weather).map(row => row.wind))
    }))
  ),
  describe: [
    ['column', 'distinct'],
    ...COLUMNS.map(name => [name, new Set(WEATHER.map(row => row[name])).size])
  ],
  problems: [['column', 'kind', 'rows', 'example', 'fix']],
  semi_join: where(row => ['drizzle', 'rain'].includes(row.weather)),
  anti_join: where(row => !['drizzle', 'rain'].includes(row.weather)),
  asof_join: table(
    WEATHER.map((row, at) => ({ ...row, wind_right: WEATHER[Math.min(at, 1)].wind }))
  ),
  df_from: ALL,
  append_df: table([...WEATHER, ...WEATHER]),
  fetch: ALL,
  dr: ALL,
  workbook_sheet_df: ALL,
  remote: table(STOCKS),
  table_from: table(STOCKS),

  eq: where(row => row.weather === 'snow'),
  teq: where((row, at) => at === 0 || row.weather === 'snow'),
  ne: where(row => row.weather !== 'sun'),
  lt: where(row => row.temp_max < 20),
  leq: where(row => row.temp_max <= 20),
  gt: where(row => row.temp_max > 20),
  geq: where(row => row.temp_max >= 20),
  between: where(row => /^201[34]/.test(row.date)),
  isin: where(row => ['snow', 'fog'].includes(row.weather)),
  contains: where(row => row.weather === 'drizzle'),
  search: where(row => row.weather === 'drizzle'),
  missing: [COLUMNS],
  not_missing: ALL,

  head_df: table(WEATHER.slice(0, 5)),
  slice: table(WEATHER.slice(10, 20)),
  sort: table(KINDS.flatMap(kind => ofKind(kind).sort((a, b) => +b.temp_max - +a.temp_max))),
  distinct: where(row => row === ofKind(row.weather)[0]),

  select: table(WEATHER, ['date', 'wind']),
  drop: table(
    WEATHER,
    COLUMNS.filter(name => name !== 'wind')
  ),
  rename: ALL.with(0, COLUMNS.with(2, 'high')),
  derive: table(WEATHER.map(row => ({ ...row, range: +row.temp_max - +row.temp_min }))),
  spreadsheet_safe: ALL,

  clean_names: ALL.with(0, COLUMNS.with(4, 'wind_speed')),
  separate: table(
    WEATHER.map(({ date, ...rest }) => {
      const [year, month, day] = String(date).split('-');
      return { year, month, day, ...rest };
    })
  ),
  duplicates: table(repeats(row => `${row.temp_max} ${row.temp_min} ${row.wind}`)),
  transpose: [
    ['column', ...WEATHER.slice(0, 3).map(row => row.date)],
    ...['temp_max', 'wind'].map(name => [name, ...WEATHER.slice(0, 3).map(row => row[name])])
  ],
  recode: table(
    WEATHER.map(row => ({
      ...row,
      weather: { drizzle: 'rain', fog: '' }[row.weather] ?? row.weather
    }))
  ),

  count: byKind(count, 'count'),
  groupby_sum: byKind(sum),
  groupby_mean: byKind(mean),
  groupby_min: byKind(quantile(0)),
  groupby_max: byKind(quantile(1)),
  groupby_median: byKind(quantile(0.5)),
  groupby_count: byKind(count),
  pivot: [
    ['year', ...KINDS],
    ...['2012', '2013', '2014', '2015'].map(year => [
      year,
      ...KINDS.map(kind => mean(highs(ofKind(kind).filter(row => `${row.date}`.startsWith(year)))))
    ])
  ],
  unpivot: table(
    MEASURES.flatMap(variable =>
      WEATHER.map(row => ({ date: row.date, weather: row.weather, variable, value: row[variable] }))
    )
  ),
  describe_df: [
    ['index', ...MEASURES],
    ...Object.entries({
      count,
      mean,
      std: deviation,
      min: quantile(0),
      '25%': quantile(0.25),
      '50%': quantile(0.5),
      '75%': quantile(0.75),
      max: quantile(1)
    }).map(([name, statistic]) => [
      name,
      ...MEASURES.map(column => statistic(WEATHER.map(row => row[column])))
    ])
  ],

  cross_join: [
    ['weather', 'weather_right'],
    ...KINDS.flatMap(kind => KINDS.slice(0, 2).map(other => [kind, other]))
  ],
  join: withCounts(WEATHER),
  left_join: withCounts(WEATHER),
  right_join: withCounts(KINDS.flatMap(ofKind)),
  outer_join: withCounts(WEATHER),
  concat: table([...WEATHER.slice(0, 2), ...STOCKS], [...COLUMNS, 'symbol', 'price']),

  qsplit_df: split('eq', ['weather', 'query']),
  qtsplit_df: split('teq', ['weather', 'query']),
  split_df: split('eq', ['weather', 'query', 'link']),
  tsplit_df: split('teq', ['weather', 'query', 'link']),

  hxl2df: TAGGED,
  df2hxl: TAGGED,
  set_all_tags: TAGGED,
  set_tags: table([{ symbol: '#org', date: '', price: '' }, ...STOCKS])
};
