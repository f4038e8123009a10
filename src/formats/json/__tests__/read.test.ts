import fc from 'fast-check';
import { Content } from '../../..';
import { HeldLog, SILENT } from '../../../runtime/log';
import { withScope } from '../../../runtime/scope';
import { readJson, readJsonLines } from '../read';
import { parse, rowsOf, tableOf } from './reference-reader';

const RUNS = Number(process.env.LIQUER_FUZZ_RUNS ?? 1);
const SEED = Number(process.env.LIQUER_FUZZ_SEED ?? 1);
const TIME = 60_000 * RUNS;
const check = (property, runs) => fc.assert(property, { seed: SEED, numRuns: runs * RUNS });
const contentOf = text => Content.fromBytes(Buffer.from(text), 'f');

async function outcome(read) {
  try {
    const frame = await read();
    const rows = [];
    for await (const batch of frame.textRows()) rows.push(...batch);
    return { columns: frame.columns.map(({ name, sql }) => `${name} ${sql}`), rows };
  } catch (error) {
    if (error.name !== 'LiquerError') throw error;
    return error.message;
  }
}

const json = (text, blockBytes?, options = {}, log = SILENT) =>
  outcome(() => readJson(contentOf(text), options, log, blockBytes));
const lines = (text, blockBytes?, options = {}, log = SILENT) =>
  outcome(() => readJsonLines(contentOf(text), options, log, blockBytes));
const expected = rows => outcome(() => tableOf(rows));

const words = text => fc.constantFrom<string>(...text.split(' '));
const STRING = fc
  .array(
    fc.oneof(
      words(String.raw`a é e\u0301 😀 \ud83d\ude00 \ud83d \ude00 \" \\ \/ \n \t \b \u001F \u0022`),
      words(String.raw`, : ] },{ \u20ac NA 1.10 NaN longer-than-sixteen-bytes`)
    ),
    { maxLength: 3 }
  )
  .map(parts => `"${parts.join('')}"`);
const INTEGER = fc.oneof(
  fc.integer().map(String),
  words('0 -0 -0.0 1.0 12E3 1e2 10e-1 2.50e1 9007199254740991 0.99999999999999999999 1e-400')
);
const FLOAT = fc.oneof(
  fc
    .double({ noNaN: true })
    .filter(x => !Number.isInteger(x))
    .map(String),
  fc.double({ noNaN: true, min: -1e3, max: 1e3 }).map(x => x.toPrecision(17)),
  words('1.50 0.0000001 0.000001 1E-5 1.5e+300 1e999 -Infinity Infinity 9007199254740993.0 1e20')
);
const WIDE = words(`9007199254740992 -123456789012345678901234567890 ${'9'.repeat(38)}`);
const DATE = words('"2024-01-31" "2024-02-29" "2024-02-29" "2024-01-31T10:00:00" "NA"');
const KEY = words(String.raw`"a" "b" "c" "\u0061" "2021" "1" "0" "" "é\n" "a-key-of-some-length"`);
const SPACE = fc.constantFrom('', '', ' ', '\t ');
const BLOCK = fc.integer({ min: 1, max: 150 });

const listOf = (item, space, maxLength) =>
  fc
    .tuple(fc.array(item, { maxLength }), space)
    .map(([items, gap]) => `[${gap}${items.join(`${gap},${gap}`)}${gap}]`);
const objectOf = (value, space, maxLength) =>
  listOf(
    fc.tuple(KEY, space, value).map(([key, gap, text]) => `${key}${gap}:${gap}${text}`),
    space,
    maxLength
  ).map(text => `{${text.slice(1, -1)}}`);

/** Values of one kind or a few, so that not every column ends as text. */
function valuesWith(space) {
  const single = [
    STRING,
    INTEGER,
    INTEGER,
    FLOAT,
    WIDE,
    DATE,
    words('true false'),
    words('9'.repeat(39))
  ];
  const nest = value => fc.oneof(listOf(value, space, 3), objectOf(value, space, 3));
  const any = fc.oneof(...single, words('null NaN'));
  return fc
    .subarray([...single, nest(fc.oneof(any, nest(any)))], { minLength: 1, maxLength: 3 })
    .map(kinds => fc.oneof(...kinds, ...kinds, words('null NaN')));
}

const rowsWith = space =>
  valuesWith(space).chain(value =>
    fc.array(
      fc.oneof(
        { weight: 10, arbitrary: objectOf(value, space, 4) },
        { weight: 1, arbitrary: fc.oneof(value, listOf(value, space, 3)) }
      ),
      { maxLength: 12 }
    )
  );
const ANY_SPACE = fc.oneof(SPACE, fc.constantFrom('\n  ', '\r\n'));

test(
  'JSON lines are read as the reference reads them, wherever blocks end',
  () =>
    check(
      fc.asyncProperty(
        rowsWith(SPACE),
        words('\n \r\n \r \n\t\n'),
        fc.boolean(),
        BLOCK,
        async (rows, end, isEnded, block) =>
          expect(await lines(rows.join(end) + (isEnded ? end : ''), block)).toEqual(
            await expected(rowsOf(rows.map(parse)))
          )
      ),
      33
    ),
  TIME
);

test(
  'so is a list of rows',
  () =>
    check(
      fc.asyncProperty(rowsWith(ANY_SPACE), ANY_SPACE, BLOCK, async (rows, gap, block) => {
        const text = `${gap}[${gap}${rows.join(`,${gap}`)}${gap}]${gap}`;
        expect(await json(text, block)).toEqual(await expected(rowsOf(parse(text))));
      }),
      33
    ),
  TIME
);

test(
  'every layout of a table gives the same table',
  () => {
    const row = value => fc.tuple(value, value);
    const tables = valuesWith(ANY_SPACE).chain(value =>
      fc.array(row(value), { minLength: 1, maxLength: 6 })
    );
    return check(
      fc.asyncProperty(
        tables,
        ANY_SPACE,
        fc.boolean(),
        BLOCK,
        async (rows, gap, isLabelled, block) => {
          const each = write => gap + rows.map(write).join(`${gap},${gap}`) + gap;
          const label = at => `"${isLabelled ? 9 - at : at}"`;
          const index = at => (isLabelled ? `"index":${label(at)},` : '');
          const records = `[${each(([x, y], at) => `{${index(at)}"x":${x},"2":${y}}`)}]`;
          const labels = `"index":[${each((_, at) => label(at))}]`;
          const labelled = column =>
            `{${each((cells, at) => `${label(at)}:${gap}${cells[column]}`)}}`;
          const table = await expected(rowsOf(parse(records)));
          const lists = `{${isLabelled ? `${labels},` : ''}"x":[${each(([x]) => x)}],"2":[${each(([, y]) => y)}]}`;
          // Lists of nothing but objects are several tables, and not columns.
          const areTables = !isLabelled && rows.flat().every(cell => cell.startsWith('{'));
          for (const text of [
            `{"n":1,${gap}"rows"${gap}:${gap}${records},"more":{"a":[{}]}}`,
            `{"data":${records},"schema":{"fields":[]}}`,
            ...(areTables ? [] : [lists]),
            `{"x":${labelled(0)},"2":${labelled(1)}${gap}}${gap}`,
            `{"columns":["x",2],${labels},"data":[${each(cells => `[${gap}${cells}]`)}]}`
          ])
            expect([text, await json(text, block)]).toEqual([text, table]);
        }
      ),
      13
    );
  },
  TIME
);

test(
  'damaged text is refused if JSON.parse refuses it, and on the same line at any block size',
  async () => {
    const damage = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'",:[]{}\\0.-ex\n\0'));
    let faults = 0;
    await check(
      fc.asyncProperty(
        rowsWith(ANY_SPACE),
        fc.boolean(),
        damage,
        BLOCK,
        async (rows, isKeyed, [at, cut, put], block) => {
          const whole = [...(isKeyed ? `{"rows":[${rows}]}` : `[${rows}]`)];
          whole.splice(at % whole.length, cut, put);
          const text = whole.join('');
          const isValid =
            (await outcome(() => tableOf([[['a', parse(text)]]]))) !== 'not valid JSON';
          const [found, atOnce] = [await json(text, block), await json(text)].map(result =>
            typeof result === 'string' ? result.split(', but found')[0] : result
          );
          expect(found).toEqual(atOnce);
          expect(/not valid JSON|is empty/.test(found)).toBe(!isValid);
          faults += Number(!isValid);
        }
      ),
      150
    );
    expect(faults).toBeGreaterThan(50);
  },
  TIME
);

test.each([
  [
    '[\n{"a":1},\r\n{"a":2},\r]',
    'line 4: not valid JSON. Expected a value, but found "]". JSON allows no comma'
  ],
  [
    '[{"a":1},\n{"a":"x',
    'line 2: not valid JSON. Expected a closing quote, but found the end of the file'
  ],
  [
    '{"a":[1],\n"b":[01]}',
    'line 2: not valid JSON. Expected "," or a closing bracket, but found "1]}"'
  ],
  ['[1]\n[2]', 'line 2: not valid JSON. Expected nothing more'],
  ['{"a":1}\n{"a":\n2}', 'line 2: not valid JSON. Expected a value, but found the end of the line'],
  ['['.repeat(10_003), 'at most 10,000 levels'],
  [' \n', 'f is empty'],
  ['5', 'is made from a list of objects'],
  ['{"a":[1,2],"b":[1]}', 'The column "b" has 1 values, but "a" has 2'],
  ['{"a":[1,2],"b":{}}', '"b" is an object, not a column']
])('fault %#', async (text, message) => expect(await json(text)).toContain(message));

test.each([
  [
    '{"a":[1,2],"b":"x"}',
    ['a BIGINT', 'b VARCHAR'],
    [
      ['1', 'x'],
      ['2', 'x']
    ]
  ],
  ['\ufeff{"a":1,"b":{"2": 1.0,"1":NaN}}', ['a BIGINT', 'b VARCHAR'], [['1', '{"2":1,"1":null}']]],
  [
    '{"a":{"p":1},"b":{"q":2,"p":3}}',
    ['index VARCHAR', 'a BIGINT', 'b BIGINT'],
    [
      ['p', '1', '3'],
      ['q', null, '2']
    ]
  ],
  [
    '{"columns":["a"],"index":[5,6],"data":[[],[1,2]]}',
    ['index BIGINT', 'a BIGINT', '1 BIGINT'],
    [
      ['5', null, null],
      ['6', '1', '2']
    ]
  ],
  [
    '{"schema":{"fields":[{"name":"n","type":"number"},{"name":"s","type":"string"}]},"data":[{"s":"2024-01-31","n":"1.5"},{"n":2}]}',
    ['n DOUBLE', 's VARCHAR'],
    [
      ['1.5', '2024-01-31'],
      ['2.0', null]
    ]
  ]
])('the document %s', async (text, columns, rows) =>
  expect(await json(text)).toEqual({ columns, rows })
);

test('strings among numbers stay text, with a warning, unless they are said to be missing', async () => {
  const text = `${'{"v":1.50}\n'.repeat(5000)}{"v":"NA","late":1}\n{"v":2}`;
  const log = new HeldLog();
  const kept = await lines(text, 1000, { text: ['late'] }, log);
  expect(kept.columns).toEqual(['v VARCHAR', 'late VARCHAR']);
  expect(kept.rows.slice(-3)).toEqual([
    ['1.5', null],
    ['NA', '1'],
    ['2', null]
  ]);
  expect(log.entries).toMatchObject([
    { kind: 'warn', message: expect.stringContaining('Column "v" is text') },
    { kind: 'warn', finding: { options: ['missing=NA', 'text=v'] } }
  ]);
  expect((await lines(text, 1000, { missing: ['NA'] })).columns).toEqual([
    'v DOUBLE',
    'late BIGINT'
  ]);
  expect(await lines(text, 1000, { text: ['lat'] })).toContain('No column "lat"');
});

test('a late byte that is not UTF-8 is read in a code page', async () => {
  const text = Buffer.from(`{"rows":[${'{"a":"x"},\n'.repeat(7000)}{"a":"café crème"}]}`, 'latin1');
  expect((await json(text)).rows.at(-1)).toEqual(['café crème']);
});

test('a cancelled load stops at the next block', async () => {
  const controller = new AbortController();
  const onProgress = jest.fn(() => controller.abort(new Error('Cancelled')));
  const load = withScope({ signal: controller.signal, onProgress }, () =>
    lines('[1]\n'.repeat(100), 8)
  );
  await expect(load).rejects.toThrow('Cancelled');
  expect(onProgress).toHaveBeenCalledTimes(1);
});
