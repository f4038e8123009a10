import fc from 'fast-check';
import { encodeToken } from '../..';
import { workspace } from '../../__tests__/workspace';
import { LiquerError } from '../../base/errors';
import { fieldText, parseTables } from '../text';
import { flatten, gapsIn, validAt } from '../timeline';

const { value } = workspace();

test.each([
  ['EMPTY', '0:0-0:0'],
  ['MAX', '0:0-999999:999999'],
  ['ALL', '0:0-999999:999999'],
  ['1000', '1000:0-1000:999999'],
  ['1000-1000', '1000:0-1000:999999'],
  ['1000-MAX', '1000:0-999999:999999'],
  ['MIN-1000', '0:0-1000:999999'],
  ['MIN-MAX', '0:0-999999:999999'],
  ['1000-2000', '1000:0-2000:999999'],
  ['1000:10-2000', '1000:10-2000:999999'],
  ['1000:11-1001:23', '1000:11-1001:23'],
  ['1000:10', '1000:10-1000:10'],
  [' 5:min-5:Max ', '5:0-5:999999'],
  ['', '0:0-999999:999999']
])('the interval "%s"', async (text, full) =>
  expect(await value(`iov-${encodeToken(text)}`)).toBe(full)
);

test.each([
  '2-1',
  '1:5-1:4',
  '1-',
  '-1',
  '1-2-3',
  '1 - 2',
  '1:2:3',
  '1:',
  'MAX-1',
  '1-MIN',
  '1000000',
  '1e3',
  '1.5',
  'x'
])('"%s" is no interval', text =>
  expect(value(`iov-${encodeToken(text)}`)).rejects.toThrow(`"${text}" is not an interval`)
);

test.each([
  ['GOOD', 'GOOD'],
  ['"GOOD"', 'GOOD'],
  ["isn't bad # note", "isn't bad # note"],
  ['"BAD, or not"', 'BAD, or not'],
  ['X says "BAD"', 'X says "BAD"'],
  ['X says "BAD, or not"', 'X says "BAD, or not"'],
  ['"X says \\"BAD\\""', 'X says "BAD"'],
  ['"X says ""BAD"""', 'X says "BAD"'],
  ['"X says, ""BAD"""', 'X says, "BAD"'],
  ['"1.1 # quoted"', '1.1 # quoted'],
  ['"a" or "b"', '"a" or "b"'],
  ['"two\n# lines"', 'two\n# lines'],
  ['""', '']
])('the field %s', (field, text) =>
  expect(parseTables(`TABLE T\n1,  ${field} `, 'f')[0].rows[0].fields).toEqual(['1', text])
);

test.each([
  ['# c\n1, 2', 'line 2: a row comes before'],
  ['TABLE', 'line 1: TABLE needs a name'],
  ['\r\nTABLE T 2-1', 'line 2: "2-1" is not an interval'],
  ['TABLE T\n1, "a\nb"\n2, BAD, or not', 'line 4: 3 fields'],
  ['TABLE T\n1, "X says "BAD""', 'line 2: a quote inside quotes'],
  ['TABLE T\n1, "X says "BAD" again"', 'line 2: a quote inside quotes'],
  ['TABLE T\n1, ""BAD", says X"', 'line 2: a quote'],
  ['TABLE T\n1, "open\n2, x', 'line 2: a quote is never closed']
])('%j names its line', (text, message) =>
  expect(() => parseTables(text, 'f.txt')).toThrow(`f.txt, ${message}`)
);

const awkward = fc.string({
  unit: fc.constantFrom('"', '\\', ',', '#', ' ', '\n', 'a', 'TABLE', '1-', '1')
});

test('what is written reads back', () =>
  fc.assert(
    fc.property(
      fc.array(
        awkward.filter(text => !text.endsWith('\\')),
        { minLength: 1 }
      ),
      fields => {
        expect(
          parseTables(`TABLE T\n${fields.map(fieldText).join(', ')}`, 'f')[0].rows[0].fields
        ).toEqual(fields);
      }
    ),
    { seed: 1, numRuns: 2000 }
  ));

test('any text is read, or refused with its line', () =>
  fc.assert(
    fc.property(awkward, text => {
      try {
        parseTables(`TABLE T\n${text}`, 'f');
      } catch (error) {
        expect([error instanceof LiquerError, error.message]).toEqual([
          true,
          expect.stringMatching(/^f, line \d+: /)
        ]);
      }
    }),
    { seed: 1, numRuns: 2000 }
  ));

test('a file gives the rows at a run, named by a comment or by position', async () => {
  const { text } = workspace({
    'a.txt':
      '\ufeffTABLE A 1-4 6\r\n#22 channels, share: 0.01\r\n#channel,status\r\n# cid 1\r\n007, 1.5\r\n  # between\r\nTABLE A 9\n1_0_0, Absent\nTABLE B\n# x y z\n1,2,3\nTABLE C\nTABLE D 1-5\nTABLE D 5'
  });
  expect(
    await Promise.all(
      ['A-6-3', 'A-9', 'B-0-0', 'C-1'].map(rest => text(`conditions_file-a.txt-${rest}`))
    )
  ).toEqual(['channel,status\n007,1.5\n', '0,1\n1_0_0,Absent\n', 'x,y,z\n1,2,3\n', '0\n']);
  await expect(text('conditions_file-a.txt-A-5')).rejects.toThrow(
    'not valid at 5:0. The nearest intervals are 1:0-4:999999 and 6:0-6:999999.'
  );
  await expect(text('conditions_file-a.txt-D-1')).rejects.toThrow(
    '1:0-5:999999 (a.txt, line 13) and 5:0-5:999999 (a.txt, line 14)'
  );
});

test('a comment after a number is refused, and a hash in text is kept', async () => {
  const rowsOf = rows => workspace({ f: `TABLE T\n${rows}` }).text('conditions_file-f-T-1');
  for (const rows of ['1, 1.2\n2, 1.1 # why', '1, 1.2\n2, -1e3#why', '\n2, 1.1 # why, and how'])
    await expect(rowsOf(rows)).rejects.toThrow('f, line 3: a comment must have a line of its own');
  expect(await rowsOf('1#2, 2 # of hits, "3 # x"\n1#3, check #3, 4')).toBe(
    '0,1,2\n1#2,2 # of hits,3 # x\n1#3,check #3,4\n'
  );
});

test('where intervals overlap the first wins, and gaps are the rest', () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(30), fc.nat(6))), pairs => {
      const items = pairs.map(([start, length], id) => ({ start, end: start + length, id }));
      const timeline = flatten(items);
      const gaps = gapsIn(timeline, { start: 0, end: 40 });
      for (let point = 0; point <= 40; point++) {
        const holds = ({ start, end }) => start <= point && point <= end;
        expect(gaps.some(holds) ? undefined : validAt(timeline, point, '').id).toBe(
          items.find(holds)?.id
        );
      }
    }),
    { seed: 1 }
  ));

test('a lookup among 100,000 intervals looks at 20 or fewer', () => {
  let looks = 0;
  const timeline = new Proxy(
    flatten(Array.from({ length: 100_000 }, (_, at) => ({ start: 2 * at, end: 2 * at + 1 }))),
    {
      get: (list, key) => ((looks += Number(key !== 'length')), list[key])
    }
  );
  for (const point of [0, 77_777, 199_999]) {
    looks = 0;
    expect([validAt(timeline, point, '').start, looks <= 20]).toEqual([point - (point % 2), true]);
  }
});

test('UTF-16 is read, and a code page is not guessed', async () => {
  const source = 'TABLE T\ncafé\n';
  const { text } = workspace({
    wide: Buffer.from(`\ufeff${source}`, 'utf16le'),
    old: Buffer.from(source, 'latin1')
  });
  expect(await text('conditions_file-wide-T-1')).toBe('0\ncafé\n');
  await expect(text('conditions_file-old-T-1')).rejects.toThrow('UTF-8');
});
