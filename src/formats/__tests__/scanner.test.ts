import fc from 'fast-check';
import { Content } from '../..';
import { readCsv } from '../csv/read';
import { hasRowNames } from '../csv/row-names';
import { Tokenizer } from '../csv/tokenizer';
import { referenceRead } from './reference-reader';

/** `onWarning` also gets the warnings that the reference does not give. */
async function outcome(read, onWarning = _ => {}) {
  const warnings: string[] = [];
  try {
    const frame = await read({
      info() {},
      warn(text) {
        onWarning(text);
        if (/fewer fields|closing quote|too many|bad row/.test(text))
          warnings.push(text.replace(/(?<=first on line \d+).*/, ''));
      }
    });
    const rows = [];
    for await (const batch of frame.textRows()) rows.push(...batch);
    return { columns: frame.columns.map(({ name, sql }) => [name, sql]), rows, warnings };
  } catch (error) {
    if (error.name !== 'LiquerError') throw error;
    return error.message;
  }
}

/** The scanner's outcome, which must be the reference's. */
async function compared(text, blockBytes, options = {}) {
  const content = Content.fromBytes(Buffer.from(text), 'f');
  const stated = { header: 1, separator: ';', escape: 'double', ...options };
  let notesFrom = Infinity;
  const found = await outcome(
    log => readCsv(content, ',', stated, log, blockBytes),
    text => (notesFrom = Number(/from line (\d+) on.*like footnotes/.exec(text)?.[1] ?? notesFrom))
  );
  const expected = await outcome(log => referenceRead(text, stated, log));
  // Short rows that are all footnotes are told of as such.
  const isOfNotes = text => Number(/fewer fields.* line (\d+)/.exec(text)?.[1]) >= notesFrom;
  if (expected.warnings) expected.warnings = expected.warnings.filter(text => !isOfNotes(text));
  expect(found).toEqual(expected);
  return found;
}

const RUNS = Number(process.env.LIQUER_FUZZ_RUNS ?? 1);
jest.setTimeout(180_000 * RUNS);
const SEED = Number(process.env.LIQUER_FUZZ_SEED ?? 1);
/** Rows that reach past the sample, so that what follows is met by the scanner alone. */
const pastSample = row => `${row}\n`.repeat(2001);

test('any text splits as the reference splits it, wherever blocks end', async () => {
  const piece = fc.constantFrom(
    'x',
    'é',
    'e\u0301',
    'a long word of over sixteen bytes',
    ' ',
    '\t',
    ';',
    ';',
    '\n',
    '\n',
    '\r\n',
    '\r',
    '"',
    '""',
    '"a;\nb"',
    '"a""b"',
    '\\',
    '"a\\"b\\\\"',
    ';;;'
  );
  const cell = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('x', '', ' y ', 'é') },
    {
      weight: 3,
      arbitrary: fc
        .array(piece, { maxLength: 6 })
        .map(parts => `"${parts.join('').replaceAll('"', '""')}"`)
    }
  );
  const row = fc
    .tuple(fc.array(cell, { minLength: 1, maxLength: 3 }), fc.constantFrom('\n', '\r\n', '\r'))
    .map(([cells, end]) => cells.join(';') + end);
  const body = fc.array(fc.oneof({ weight: 12, arbitrary: row }, { weight: 1, arbitrary: piece }), {
    maxLength: 30,
    size: 'max'
  });
  let [tables, faults] = [0, 0];
  await fc.assert(
    fc.asyncProperty(
      body,
      fc.integer({ min: 1, max: 90 }),
      fc.record({
        tidy: fc.boolean(),
        escape: fc.constantFrom('double', 'backslash'),
        bad: fc.constantFrom('error', 'error', 'skip')
      }),
      async (parts, blockBytes, options) => {
        const text = `a;b;c\n${parts.join('')}`;
        const escapes = options.escape === 'backslash';
        const dialect = { separator: ';', quote: '"', trims: options.tidy, escapes };
        const [header, ...lines] = new Tokenizer(dialect, 'f').push(text, true);
        // The reference knows nothing of R's row names.
        fc.pre(!hasRowNames(header, lines, ';'));
        const found = await compared(text, blockBytes, options);
        if (typeof found === 'string') faults++;
        else tables++;
      }
    ),
    { seed: SEED, numRuns: 300 * RUNS }
  );
  expect(tables).toBeGreaterThan(150);
  expect(faults).toBeGreaterThan(10);
});

test('aligned text splits as the reference splits it, also past the sample', async () => {
  const piece = fc.constantFrom(
    'x',
    'éé',
    '12',
    'longer',
    ' ',
    ' ',
    '   ',
    '     ',
    '\t',
    '#',
    '"',
    '"a b"',
    '"a""b"'
  );
  const padded = fc.constantFrom('', 'x', 'é y', '  7', 'abcde').map(cell => cell.padEnd(7));
  const line = fc
    .tuple(
      fc.oneof(fc.array(piece, { maxLength: 7 }), fc.array(padded, { minLength: 3, maxLength: 3 })),
      fc.constantFrom('\n', '\r\n', '\r')
    )
    .map(([parts, end]) => parts.join('') + end);
  const head = fc.constantFrom(
    'a b c\n# note\n' + pastSample('x y z'),
    'a      b      c\n' + pastSample('xxxx   y y    zzz')
  );
  await fc.assert(
    fc.asyncProperty(
      head,
      fc.array(line, { maxLength: 25, size: 'max' }),
      fc.integer({ min: 3000, max: 9000 }),
      fc.constantFrom('skip', 'skip', 'error'),
      async (start, lines, blockBytes, bad) =>
        void (await compared(start + lines.join(''), blockBytes, { separator: 'spaces', bad }))
    ),
    { seed: SEED, numRuns: 8 * RUNS, endOnFailure: true }
  );
});

const FAMILIES = [
  [
    '1',
    '-20',
    '0',
    '-0',
    '12345678',
    '123456789012',
    '9223372036854775807',
    '-9223372036854775808'
  ],
  ['9223372036854775808', '-99999999999999999999999999999999999999', '18446744073709551616', '7'],
  [
    '1.5',
    '-0.0',
    '.5',
    '5.',
    '1e3',
    '1E+3',
    '2.5E-320',
    'inf',
    '-Infinity',
    '+2.25',
    '0.30000000000000004',
    '12345678901234567.5'
  ],
  ['1,5', '-0,25', '3', ',5', '1,5e2'],
  ['1,234', '12,345,678', '5', '1,234.5', '1,234,567,890,123,456'],
  ['1.234', '1.234,5', '12.345.678', '7'],
  ['1 234', '1\u00a0234,5', '12', "1'234.5"],
  ['(5)', '5-', '−5', '5', '+5', '(1,234.5)'],
  ['+4420', '5', '123 456', '007', '12E3'],
  ['true', 'false', 'True'],
  ['2024-01-31', '2024-02-29', '0001-01-01', '1969-12-31', '2023-02-29', '2024-1-5'],
  [
    '2024-01-31 10:20:30',
    '2024-01-31T10:20:30',
    '2024-01-31 10:20',
    '1969-12-31 23:59:59.5',
    '2024-01-31 10:20:30.123',
    '2024-01-31'
  ],
  [
    '2024-01-31T10:20:30Z',
    '2024-01-31T10:20:30.123456Z',
    '2024-01-31T10:20:30+05:30',
    '2024-01-31 10:20:30-08'
  ],
  ['31/01/2024', '1/2/2024', '12/31/2024', '01/02/24', '31/12/69'],
  ['1/31/2024 1:05 PM', '12/1/2024 12:00 am', '1/31/2024 13:05'],
  ['31 Jan 2024', '1 MAY 2024', '2 sep 2024', '3 September 2024', '2024.01.05', '2024.1.5']
];
const STRAYS = ['NA', 'null', '#DIV/0!', '', 'x', '-', '1', '1.5'];

test('a column gets the type of all its values, wherever they stand', async () => {
  const column = fc
    .constantFrom(...FAMILIES)
    .chain(family =>
      fc.tuple(
        fc.constantFrom(...family, ''),
        fc.array(
          fc.oneof(
            { weight: 8, arbitrary: fc.constantFrom(...family) },
            { weight: 1, arbitrary: fc.constantFrom(...STRAYS) }
          ),
          { minLength: 3, maxLength: 3 }
        )
      )
    );
  const types = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.array(column, { minLength: 3, maxLength: 3 }),
      fc.integer({ min: 4000, max: 60_000 }),
      async (columns, blockBytes) => {
        const rowOf = pick => `k;${columns.map(pick).join(';')}`;
        const late = [0, 1, 2].map(index => rowOf(([, values]) => values[index]));
        const found = await compared(
          `k;a;b;c\n${pastSample(rowOf(([first]) => first))}${late[0]}\n${`${late[1]}\n`.repeat(300)}${late[2]}`,
          blockBytes
        );
        found.columns.forEach(([, sql]) => types.add(sql));
      }
    ),
    { seed: SEED, numRuns: 24 * RUNS }
  );
  expect(types.size).toBeGreaterThanOrEqual(7);
});

test('floats are the nearest to their text', async () => {
  const digits = fc.bigInt({ min: 0n, max: 10n ** 21n });
  const texts = fc.sample(
    fc
      .oneof(
        fc
          .double({ noNaN: true, noDefaultInfinity: true, min: -1e300, max: 1e300 })
          .map(x => x.toExponential()),
        fc
          .tuple(digits, fc.nat(21), fc.integer({ min: -290, max: 280 }))
          .map(([n, cut, power]) => `0.${String(n).slice(0, cut + 1)}e${power}`),
        fc
          .tuple(fc.nat(1e9), digits, fc.nat(12))
          .map(([whole, n, cut]) => `${whole}.${String(n).slice(0, cut + 1)}`),
        // Exactly between two floats.
        fc
          .bigInt({ min: 2n ** 52n, max: 2n ** 53n })
          .map(
            n => String(2n * n + 1n).replace(/^\d/, '$&.') + `e${String(2n * n + 1n).length - 1}`
          )
      )
      .filter(text => !/^-?\d[eE]-3\d\d/.test(text)),
    { seed: SEED, numRuns: 14_000 * RUNS }
  );
  const frame = await readCsv(
    Content.fromBytes(Buffer.from(`x\n${texts.join('\n')}`), 'f'),
    ',',
    {},
    { info() {}, warn() {} }
  );
  const read = (await frame.rows()).map(row => row.x);
  expect(texts.filter((text, index) => !Object.is(Number(text), read[index]))).toEqual([]);
});

describe('a file large enough for several threads', () => {
  const rows = Array.from(
    { length: 330_000 },
    (_, n) =>
      `${n};${n % 7 ? `w${n % 300}` : '"a\n1;b;2;c"'};${n / 8};some text that is only filler ${n}\n`
  );
  const read = text =>
    readCsv(Content.fromBytes(Buffer.from(text), 'f'), ';', {}, { info() {}, warn() {} });

  test('keeps its rows in order, and widens a column for a late value', async () => {
    const frame = await read(`n;k;x;t\n${rows.with(200_000, '0.5;odd;1;t\n').join('')}`);
    expect(frame.columns.map(column => column.type)).toEqual(['float', 'text', 'float', 'text']);
    const wrong = await frame.query(
      "filter n != row_number() - 1 or x != n / 8 or contains(k, ';') != (n % 7 = 0) | select k"
    );
    expect([await frame.count(), await wrong.rows()]).toEqual([330_000, [{ k: 'odd' }]]);
  });

  test('names the line of a late fault', () =>
    expect(read(`n;k;x;t\n${rows.with(280_000, '1;2;3;4;5\n').join('')}`)).rejects.toThrow(
      'f, line 320002: 5 fields'
    ));
});
