// A simple model of tables and verbs, which shares no code with the product.
import fc from 'fast-check';

const seconds = text => {
  const [, sign, days = 0, clock] = /^(-?)(?:(\d+) days?,? )?(.*)$/.exec(text);
  const [hours, minutes, rest = 0] = clock.split(':').map(Number);
  return (sign ? -1 : 1) * (86_400 * days + 3600 * hours + 60 * minutes + rest);
};

/** Each column's awkward values, and what a value means. The first settles the column's type. */
export const KINDS = {
  whole: {
    texts: ['9007199254740993', '9007199254740992', '-9007199254740993', '0', '7', '-1'],
    meaning: BigInt
  },
  real: {
    texts: ['0.5', '0.0', '-0.0', 'inf', '-inf', 'NaN', '-2.5', '1e300'],
    meaning: text => (text === 'NaN' ? null : Number(text.replace(/inf/i, 'Infinity')) + 0)
  },
  word: { texts: ['b', '', 'B', 'a,"b"', ' a', '10', '9', 'é'], meaning: String },
  at: {
    texts: [
      '2024-03-01T12:00:00+05:00',
      '2024-03-01T07:00:00+00:00',
      '2024-03-01T08:00:00Z',
      '2024-02-29T23:30:00-08:00',
      '2024-03-01 07:00:00.5+00:00'
    ],
    meaning: text => Date.parse(text.replace(' ', 'T'))
  },
  clock: { texts: ['9:05:00', '09:05:00', '10:30:00', '0:00:00', '23:59:59.5'], meaning: seconds },
  span: {
    texts: ['36:00:00', '1 day, 12:00:00', '9:00:00', '100:00:00', '-0:30:00', '0:00:00'],
    meaning: seconds
  }
};
const NAMES = Object.keys(KINDS);

export const tables = fc
  .array(fc.tuple(...NAMES.map(name => fc.constantFrom(null, ...KINDS[name].texts))), {
    minLength: 4,
    maxLength: 12
  })
  .map(rows => [NAMES.map(name => KINDS[name].texts[0]), ...rows]);

/** CSV has no empty text, so it is put back after the reading. */
export const SOURCE = "from t.csv | derive word = replace(word, 'EMPTY', '')";

export function csvOf(rows) {
  const cell = text => (text === null ? '' : `"${text.replaceAll('"', '""') || 'EMPTY'}"`);
  return [['id', ...NAMES], ...rows.map((row, id) => [id, ...row.map(cell)])]
    .map(cells => `${cells.join(',')}\n`)
    .join('');
}

/** Columns that steps add are counts. */
export const meaningOf = (name, text) =>
  text === null ? null : (KINDS[name]?.meaning ?? Number)(text);

export const modelOf = rows =>
  rows.map((row, id) => ({
    id,
    ...Object.fromEntries(NAMES.map((name, index) => [name, meaningOf(name, row[index])]))
  }));

/** Missing values go last, either way. */
const order = (a, b, sign = 1) =>
  a === null || b === null ? (a === null) - (b === null) : sign * (a < b ? -1 : a > b ? 1 : 0);
const sorted = (rows, name, sign) => rows.toSorted((a, b) => order(a[name], b[name], sign));
const present = (rows, name) => rows.filter(row => row[name] !== null);
const like = (rows, name, row) => rows.filter(other => other[name] === row[name]);
const firsts = (rows, name) =>
  rows.filter((row, index) => rows.findIndex(other => other[name] === row[name]) === index);
const TESTS = { '=': [0], '!=': [-1, 1], '<': [-1], '>=': [0, 1] };

const column = fc.constantFrom(...NAMES);
const valueIn = column.chain(name =>
  fc.tuple(
    fc.constant(name),
    fc.constantFrom(...KINDS[name].texts.filter(text => !/^$|NaN|"/.test(text)))
  )
);
const step = (parts, make) => fc.tuple(...parts).map(given => make(...given));

/** Steps that keep the columns. Each is its text, and what it does to rows, given the whole table. */
export const rowSteps = fc.oneof(
  step([column, fc.boolean()], (name, isDown) => [
    `sort ${name}${isDown ? ' desc' : ''}`,
    rows => sorted(rows, name, isDown ? -1 : 1)
  ]),
  step([column], name => [`distinct ${name}`, rows => firsts(rows, name)]),
  step([column], name => [`not_missing ${name}`, rows => present(rows, name)]),
  step([fc.integer({ min: 2, max: 9 })], count => [`head ${count}`, rows => rows.slice(0, count)]),
  step([valueIn, fc.constantFrom(...Object.keys(TESTS))], ([name, text], sign) => [
    `filter ${name} ${sign} '${text}'`,
    rows =>
      present(rows, name).filter(row =>
        TESTS[sign].includes(order(row[name], meaningOf(name, text)))
      )
  ]),
  step([valueIn], ([name, text]) => [
    `ne ${name} "${text}"`,
    rows => rows.filter(row => row[name] !== meaningOf(name, text))
  ]),
  step([column], name => [
    `filter count() > 1 by ${name}`,
    rows => rows.filter(row => like(rows, name, row).length > 1)
  ]),
  step([column], name => [
    `filter ${name} > lag(${name})`,
    rows =>
      rows.filter(
        (row, index) =>
          index > 0 &&
          present([row, rows[index - 1]], name).length === 2 &&
          row[name] > rows[index - 1][name]
      )
  ]),
  step([column], name => [
    `derive id = rank(${name})`,
    rows =>
      rows.map(row => ({
        ...row,
        id:
          row[name] === null
            ? null
            : 1 + present(rows, name).filter(other => other[name] < row[name]).length
      }))
  ]),
  step([column], name => [
    `derive ${name} = cummax(${name})`,
    rows =>
      rows.map((row, index) => ({
        ...row,
        [name]: row[name] === null ? null : sorted(rows.slice(0, index + 1), name, -1)[0][name]
      }))
  ]),
  step([column], name => [
    `join (${SOURCE} | tail 4 | select ${name}) ${name}`,
    (rows, all) => present(rows, name).flatMap(row => like(all.slice(-4), name, row).map(() => row))
  ]),
  step([column], name => [
    `anti_join (${SOURCE} | tail 2) ${name}`,
    (rows, all) =>
      rows.filter(row => row[name] === null || like(all.slice(-2), name, row).length === 0)
  ]),
  step([], () => ['derive whole = floor(ceil(round(whole)))', rows => rows])
);

const total = values => values.reduce((sum, value) => sum + value, 0);
/** Each takes the values of a cell that are not missing, in ascending order. */
const CELLS = {
  sum: total,
  mean: values => total(values) / values.length,
  median: values => (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2,
  min: values => values[0],
  max: values => values.at(-1),
  count: values => values.length
};

/**
 * A pivot of the ids, which are missing where the column `gaps` is. Its cells are renamed `cell0`,
 * `cell1`… by `withPlainLabels`.
 */
const pivots = step(
  [
    fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 3 }),
    column,
    fc.constantFrom(...Object.keys(CELLS)),
    fc.constantFrom(null, -1)
  ],
  ([across, ...keys], gaps, kind, fill) => [
    `derive id = if(missing(${gaps}), null, id) | derive one = 1 | ` +
      `pivot ${across} id ${kind} one ${keys.join(' ')}${fill ? ` fill=${fill}` : ''}`,
    rows => {
      const labels = sorted(firsts(present(rows, across), across), across);
      const placed = [across, ...keys].reduce(present, rows);
      const alike = row => keys.reduce((left, key) => like(left, key, row), placed);
      const cell = (row, label) => {
        const held = ['id', gaps].reduce(present, like(alike(row), across, label));
        const values = sorted(held, 'id').map(({ id }) => id);
        return values.length > 0 || kind === 'count' ? CELLS[kind](values) : fill;
      };
      const groups = placed.filter((row, index) => placed.indexOf(alike(row)[0]) === index);
      return keys
        .reduceRight((left, key) => sorted(left, key), groups)
        .map(row => ({
          one: 1,
          ...Object.fromEntries(keys.map(key => [key, row[key]])),
          ...Object.fromEntries(labels.map((label, index) => [`cell${index}`, cell(row, label)]))
        }));
    }
  ]
);

/** A pivot's labels have many spellings, so the model knows its cells by their places. */
export function withPlainLabels(names) {
  const first = names.findIndex(name => name !== 'one' && !NAMES.includes(name));
  if (names[0] !== 'one' || first < 0) return names;
  return names.map((name, index) => (index < first ? name : `cell${index - first}`));
}

export const lastSteps = fc.oneof(
  rowSteps,
  pivots,
  step([column], name => [
    `count ${name}`,
    rows =>
      sorted(firsts(present(rows, name), name), name).map(row => ({
        [name]: row[name],
        count: like(rows, name, row).length
      }))
  ]),
  step([column, column], (key, other) => {
    const name = other === key ? 'id' : other;
    return [
      `summarize ${name} = min(${name}), n = count_distinct(${name}) by ${key}`,
      rows =>
        sorted(firsts(rows, key), key).map(row => ({
          [key]: row[key],
          [name]: sorted(like(rows, key, row), name)[0][name],
          n: firsts(present(like(rows, key, row), name), name).length
        }))
    ];
  }),
  step([column], name => [
    `select ${name} | append_df t.csv | derive word = replace(word, 'EMPTY', '') | derive one = 1 | pivot ${name} one sum | unpivot | summarize n = sum(value), keys = count()`,
    (rows, all) => {
      const both = present([...rows, ...all], name);
      return [{ n: both.length, keys: firsts(both, name).length }];
    }
  ])
);
