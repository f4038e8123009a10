// Durations that are held as counts, in formulas, verbs, SQL and files.
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { arrowFile, durations, integers, timestamps } from '../../__tests__/durations';
import { workspace } from '../../__tests__/workspace';
import { asShown } from '../verbs/convert';

const { value, text, bytes, write, types } = workspace({
  'a.arrow': arrowFile({
    start: timestamps(null, ['2024-01-01T08:00Z', '2024-01-01T08:00Z']),
    took: durations('us', [3600e6, -250_000]),
    cap: durations('s', [7200, 1]),
    tiny: durations('ns', [1, 1500])
  }),
  'b.arrow': arrowFile({ took: durations('s', [3600, 7]) }),
  'long.arrow': arrowFile({ took: durations('ns', [6e18, 6e18]) }),
  'text.csv': 'took\n25:00:00\n1:00:00\n'
});

async function shown(query: string) {
  const rows = await asShown(await value(query))
    .asText()
    .run();
  return rows.map(row => row.join(',')).join(' ');
}

test.each([
  ['took / cap', '0.5 -0.25'],
  ['took + cap', '3:00:00 0:00:00.75'],
  ['cap - tiny', '1:59:59.999999999 0:00:00.9999985'],
  ['took * 1.5', '1:30:00 -0:00:00.375'],
  ['cap / 3', '0:40:00 0:00:00.333333'],
  ['abs(-took)', '1:00:00 0:00:00.25'],
  ['took / 1000000', '3600.0 -0.25'],
  ['cap / 3600 * 2', '4.0 0.0005555555555555556'],
  ['took < cap * 1000000', 'true true'],
  ['took > 1000000', 'true false'],
  ["took > '59:00:00'", 'false false'],
  ["tiny = '0:00:00.0000015'", 'false true'],
  ['start + took', '2024-01-01 09:00:00 2024-01-01 07:59:59.75'],
  ['coalesce(cap, took)', '2:00:00 0:00:01'],
  ['coalesce(cap, 0)', '2:00:00 0:00:01']
])('%s is the same in a formula and in SQL', async (formula, expected) => {
  expect(await shown(`from a.arrow | derive x = ${formula} | select x`)).toBe(expected);
  expect(await shown(`from a.arrow | sql select ${formula} from input`)).toBe(expected);
});

test.each([
  ['derive x = date(start) + cap | select x', '2024-01-01 02:00:00 2024-01-01 00:00:01'],
  ["derive x = took / '30 minutes' > 1 | select x", 'true false'],
  ["derive x = if(took > 0, cap, '0:00:05') | select x", '2:00:00 0:00:05'],
  ["derive x = elapsed(took, cap, 'second') | select x", '3600.0 1.25'],
  ['derive x = cumsum(cap) | select x', '2:00:00 2:00:01'],
  ['derive x = int(cap) | select x', '7200 1'],
  ['summarize a = mean(cap), b = quantile(cap, 1), c = sum(took)', '1:00:00.5,2:00:00,0:59:59.75'],
  ['select took | concat (from text.csv)', '1:00:00 -0:00:00.25 25:00:00 1:00:00'],
  ['select took | join (from text.csv) took', '1:00:00'],
  ['head 1 | select took cap | unpivot | select value', '1:00:00 2:00:00'],
  ['derive k = cap > 1 | pivot k cap mean start tiny fill=0 | select true', '2:00:00 0:00:00'],
  ['search 2:00:00 | select cap', '2:00:00'],
  ['sql select cap from input where took < interval 1 second', '0:00:01'],
  ['sql select epoch(took), took / interval 2 hour from input limit 1', '3600.0,0.5'],
  ['sql select start + interval (cap) second from input limit 1', '2024-01-01 10:00:00'],
  ["sql select * from 'b.arrow' join (select took from input) using (took)", '1:00:00'],
  ["sql select count(*) from input where took in (from 'b.arrow')", '1'],
  ["sql select count(*) from 'b.arrow' where took in (select took from input)", '1'],
  [
    'sql with w(x) as (select max(cap) from input) select (from w) - max(took) from input',
    '1:00:00'
  ],
  ['sql create view v as select took - cap as d from input; select min(d) from v', '-1:00:00'],
  ['sql select typeof(1e3) from input where took < cap limit 1', 'DOUBLE'],
  ['sql select max(value) from (unpivot input on took, cap)', '7200000000']
])('%s', async (steps, expected) => expect(await shown(`from a.arrow | ${steps}`)).toBe(expected));

test('a converted column of SQL keeps its name', async () =>
  expect(
    await text(
      'from a.arrow | sql select took / cap, max(took + cap) from input group by 1 order by 1 | o.csv'
    )
  ).toBe('(took / cap),max\n-0.25,750000\n0.5,10800000000\n'));

test('rows, types and CSV keep the counts', async () => {
  const query = 'from a.arrow | summarize s = sum(cap), m = mean(cap)';
  expect(await (await value(query)).rows()).toEqual([{ s: 7201, m: 3600.5 }]);
  expect(await types(query)).toEqual(['integer', 'float']);
  expect(await text(`${query} | o.csv`)).toBe('s,m\n7201,3600.5\n');
});

test.each(['parquet', 'arrow'])('a result comes back from %s as a duration', async format => {
  write(
    `o.${format}`,
    await bytes(`from a.arrow | summarize s = sum(cap), m = mean(cap) | o.${format}`)
  );
  expect(await shown(`from o.${format}`)).toBe('2:00:01,1:00:00.5');
  // Too long for 64 bits of nanoseconds.
  write(`p.${format}`, await bytes(`from long.arrow | summarize s = sum(took) | p.${format}`));
  expect(await shown(`from p.${format}`)).toBe('3333333:20:00');
});

test('Parquet names its durations in an Arrow schema, for pandas and Polars', async () => {
  const [, encoded] = /ARROW:schema[^/]+([\w+/=]+)/.exec(
    (await bytes('from a.arrow | o.parquet')).toString('latin1')
  );
  const { fields } = tableFromIPC(Buffer.from(encoded, 'base64')).schema;
  expect(fields.slice(1, 3).map(String)).toEqual([
    'took: Duration<MICROSECOND>',
    'cap: Duration<SECOND>'
  ]);
});

describe('beside a model that counts nanoseconds', () => {
  const NANOSECONDS = { s: 10n ** 9n, ms: 10n ** 6n, us: 1000n, ns: 1n };
  const lengths = [0n, 1n, 1500n, 2000n, 10n ** 6n, 10n ** 9n, 3600n * 10n ** 9n, 10n ** 16n + 1n];
  const length = fc.option(fc.constantFrom(...lengths, ...lengths.map(each => -each)));
  const column = fc
    .tuple(fc.constantFrom('s', 'ms', 'us', 'ns'), fc.array(length, { minLength: 6, maxLength: 6 }))
    .map(([unit, given]) => {
      const counts = given.map(each => (each === null ? null : each / NANOSECONDS[unit]));
      const model = counts.map(each => (each === null ? null : each * NANOSECONDS[unit]));
      return { vector: durations(unit, counts), model };
    });

  const present = list => list.filter(each => each !== null);
  const pairs = apply => (a, b) =>
    a.map((each, row) => (each === null || b[row] === null ? null : apply(each, b[row])));
  const sorted = list => present(list).sort((x, y) => Number(x - y));
  const total = list => present(list).reduce((x, y) => x + y, 0n);
  const both = (formula: string, model) => [
    [`derive x = ${formula} | select x`, model],
    [`sql select ${formula} from input order by i`, model]
  ];
  const matches = (a, b) => sorted(a.flatMap(each => b.filter(other => other === each)));
  const smaller = (a, b) =>
    a.filter((each, row) => each !== null && b[row] !== null && each < b[row]);
  const STEPS = [
    ...both(
      'a + b',
      pairs((x, y) => x + y)
    ),
    ...both(
      'abs(a - b) * 3',
      pairs((x, y) => (x > y ? x - y : y - x) * 3n)
    ),
    ...both('coalesce(a, b)', (a, b) => a.map((each, row) => each ?? b[row])),
    ...both('if(i < 3, a, b)', (a, b) => [...a.slice(0, 3), ...b.slice(3)]),
    ['filter a < b | select a', smaller],
    ['sql select a from input where a < b order by i', smaller],
    ['select a | concat (from other.arrow)', (a, b) => [...a, ...b]],
    [
      'select a b | unpivot | select value | not_missing value | sort value',
      (a, b) => sorted([...a, ...b])
    ],
    ['select a | join (from other.arrow) a | sort a', matches],
    ["sql select a from input join 'other.arrow' using (a) order by 1", matches],
    ["sql select o.a from input t join 'other.arrow' o on t.a = o.a order by 1", matches],
    [
      "sql from (select a from input union from 'other.arrow') where a notnull order by 1",
      (a, b) => sorted([...new Set([...a, ...b])])
    ],
    ['summarize x = sum(a) - sum(b)', (a, b) => [total(a) - total(b)]],
    [
      'sql select coalesce(sum(a), 0) - coalesce(sum(b), 0) from input',
      (a, b) => [total(a) - total(b)]
    ]
  ];

  function nanosecondsOf(clock: string | null) {
    if (clock === null) return null;
    const [hours, minutes, seconds, fraction = ''] = clock.replace('-', '').split(/[:.]/);
    const size = BigInt(`${(+hours * 60 + +minutes) * 60 + +seconds}${fraction.padEnd(9, '0')}`);
    return clock.startsWith('-') ? -size : size;
  }

  const numRuns = Math.ceil(Number(process.env.DIFFERENTIAL_RUNS ?? 60) / 40);
  const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);
  test.each(STEPS)('%s', (steps: string, model) =>
    fc.assert(
      fc.asyncProperty(column, column, async (a, b) => {
        const own = workspace({
          't.arrow': arrowFile({ i: integers([0, 1, 2, 3, 4, 5]), a: a.vector, b: b.vector }),
          'other.arrow': arrowFile({ a: b.vector })
        });
        const rows = await asShown(await own.value(`from t.arrow | ${steps}`)).run();
        expect(rows.map(([clock]) => String(nanosecondsOf(clock)))).toEqual(
          model(a.model, b.model).map(String)
        );
      }),
      { seed: seed + steps.length, numRuns }
    )
  );
});
