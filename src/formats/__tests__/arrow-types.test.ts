import fs from 'node:fs';
import path from 'node:path';
import * as arrow from 'apache-arrow';
import { workspace } from '../../__tests__/workspace';
import { vectorBatches } from '../../dataframe/database';
import { DataFrame } from '../../dataframe/dataframe';
import { Content } from '../../runtime/content';
import { withScope } from '../../runtime/scope';
import { shortest } from '../arrow/floats';

const fixture = (name: string) => fs.readFileSync(path.join(__dirname, 'arrow', `${name}.arrow`));
const read = (bytes: Uint8Array) => DataFrame.read(Content.fromBytes(bytes, 'a.arrow'));
const LONG = 'longer than twelve bytes, é';

/** By name, each column's type and then its values as text. */
async function columnsOf(bytes: Uint8Array) {
  const frame = await read(bytes);
  const rows = [];
  for await (const batch of frame.textRows()) rows.push(...batch);
  return Object.fromEntries(
    frame.columns.map(({ name, type }, index) => [name, [type, ...rows.map(row => row[index])]])
  );
}

test('every type that arrow/make-types.py wrote is read', async () => {
  const expected = {
    null: ['text', null, null],
    int8: ['integer', '-128', '127'],
    uint32: ['integer', '0', '4294967295'],
    int64: ['integer', '-9223372036854775808', '9223372036854775807'],
    uint64: ['integer', '1', '18446744073709551615'],
    half: ['float', '1.5', '-2.0'],
    single: ['float', '0.1', '-1e-30'],
    double: ['float', '0.1', 'inf'],
    bool: ['boolean', 'true', 'false'],
    decimal32: ['decimal', '1.25', '-7.50'],
    decimal64: ['decimal', '1.25', '-7.50'],
    decimal128: ['integer', '9'.repeat(38), `-${'9'.repeat(38)}`],
    decimal256: ['decimal', '1.25', '-7.50'],
    finest: ['text', '1.25'.padEnd(22, '0'), '-7.5'.padEnd(23, '0')],
    hundreds: ['text', '1200', '-100'],
    date32: ['date', '2024-01-31', '0001-01-01'],
    date64: ['date', '2024-01-31', '1969-12-31'],
    time32: ['time', '00:00:01', '23:59:59'],
    time64: ['time', '00:00:00.000001', '00:00:00'],
    seconds: ['timestamp', '1970-01-01 00:00:01', '1969-12-31 23:59:59'],
    nanos: ['timestamp', '1970-01-01 00:00:00.000000001', '1969-12-31 23:59:59.999999999'],
    zoned: ['timestamp', '1970-01-01 00:00:00.000001Z', '1969-12-31 23:59:59.999999Z'],
    duration: ['integer', '5', '-6'],
    interval: [
      'text',
      '{"months":1,"days":2,"nanoseconds":3}',
      '{"months":0,"days":0,"nanoseconds":-1}'
    ],
    text: ['text', 'null', ''],
    large: ['text', LONG, ''],
    view: ['text', LONG, 'short'],
    binary: ['text', '00ff', ''],
    'binary view': ['text', 'ff'.repeat(13), '61'],
    'fixed binary': ['text', '6162', '6364'],
    'coded text': ['text', '007', LONG],
    'coded date': ['date', '2024-01-31', '2024-01-31'],
    'coded float': ['float', '1.5', '2.5'],
    'coded decimal': ['decimal', '1.25', '-7.50'],
    'coded null': ['text', 'a', 'a'],
    list: ['json', '[1152921504606846976,null]', '[]'],
    decimals: ['json', '[1.25]', '[-0.05]'],
    dates: ['json', '["2024-01-31"]', '[null]'],
    times: ['json', '["2024-01-31 12:00:00.5"]', '["2024-01-31 12:00:00"]'],
    pair: ['json', '[1.5,2]', '[3,4]'],
    struct: ['json', '{"a":1,"b":["\\""]}', '{"a":null,"b":null}'],
    map: ['json', '{"k":1}', '{}'],
    union: ['text', '7', 'x']
  };
  expect(await columnsOf(fixture('types-all'))).toEqual(
    Object.fromEntries(
      Object.entries(expected).map(([name, [type, first, last]]) => [
        name,
        [type, first, null, last]
      ])
    )
  );
});

test.each(['pandas', 'polars-uncompressed', 'polars-lz4', 'polars-zstd'])(
  'a file from %s',
  async name =>
    expect(await columnsOf(fixture(`types-${name}`))).toEqual({
      text: ['text', LONG.repeat(9), null, 'a'],
      kind: ['text', 'x', 'y', null],
      at: ['timestamp', '2024-01-31 12:00:00.5', null, '2024-01-31 12:00:00.5'],
      list: ['json', '["a"]', null, `["${LONG}"]`]
    })
);

test('a dictionary may grow, or be replaced', async () =>
  expect(await columnsOf(fixture('types-deltas'))).toEqual({ v: ['text', ...'aabacc'] }));

test.each([
  ['too-wide', 'in column "v", a decimal has more than 38 digits'],
  ['runs', 'column "v" is run-end encoded']
])('%s is refused by name', (name, message) =>
  expect(read(fixture(`types-${name}`))).rejects.toThrow(message)
);

test.each([
  ['lz4', '04224d18'],
  ['zstd', '28b52ffd']
])('the size that a buffer of %s claims is not trusted', async (codec, magic) => {
  const claiming = (size: bigint) => {
    const bytes = fixture(`${codec}-stream`);
    bytes.writeBigInt64LE(size, bytes.lastIndexOf(magic, undefined, 'hex') - 8);
    return read(bytes);
  };
  await expect(claiming(10n ** 10n)).rejects.toThrow('more than 256 MB');
  await expect(claiming(1n)).rejects.toThrow('more than it claims');
  await expect(claiming(10n ** 6n)).rejects.toThrow('less than it claims');
});

test('text that is not UTF-8 is refused', async () => {
  const bytes = fixture('types-polars-uncompressed');
  bytes[bytes.indexOf('é')] = 0xff;
  await expect(read(bytes)).rejects.toThrow('in column "text", a text is not UTF-8');
});

describe('a batch of several row groups', () => {
  const ROWS = 70_001;
  const bytes = arrow.tableToIPC(
    new arrow.Table({
      n: arrow.makeVector(Int32Array.from({ length: ROWS }, (_, row) => row)),
      word: arrow.vectorFromArray(Array.from({ length: ROWS }, (_, row) => wordAt(row)))
    })
  );
  function wordAt(row: number) {
    return row % 11 === 0 ? null : `${LONG} ${(row * 7919) % 50_000}`;
  }

  test('keeps its rows in order, and through writing again', async () => {
    const rows = await (await read(await (await read(bytes)).toArrow())).rows();
    expect(rows).toHaveLength(ROWS);
    expect(rows.find(({ n, word }, row) => n !== row || word !== wordAt(row))).toBeUndefined();
  });

  test('shows its first rows', async () => {
    const onProgress = jest.fn();
    await withScope({ onProgress }, () => read(bytes));
    const [shown] = onProgress.mock.calls.flatMap(([progress]) => progress.firstRows ?? []);
    expect(shown.rows.slice(0, 2)).toEqual([
      ['0', null],
      ['1', wordAt(1)]
    ]);
  });

  test('can be cancelled part-way', async () => {
    let now = 0;
    const clock = jest.spyOn(performance, 'now').mockImplementation(() => (now += 10));
    const controller = new AbortController();
    const onProgress = ({ done = 0 }) => done > 0 && controller.abort(new Error('Stop'));
    await expect(withScope({ signal: controller.signal, onProgress }, () => read(bytes)))
      .rejects.toThrow('Stop')
      .finally(() => clock.mockRestore());
  });
});

test('a 32-bit float has the fewest digits that name it', () => {
  const bits = new Uint32Array(1);
  const float = new Float32Array(bits.buffer);
  const wrong = [];
  for (let step = 1; step < 20_000; step++) {
    bits[0] = step * 106_949;
    for (const value of [float[0], Math.fround(-step / 100)]) {
      let digits = 1;
      while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
      if (shortest(value) !== Number(value.toPrecision(digits))) wrong.push(value);
    }
  }
  expect(wrong).toEqual([]);
});

test('rows keep odd names, and a fault in a late row is not an early end', async () => {
  const { value } = workspace({ 'a.csv': '__proto__,constructor,1\na,,2\n' });
  const [row] = await (await value('df_from-a.csv')).rows();
  expect(JSON.stringify(row)).toBe('{"1":2,"__proto__":"a","constructor":null}');
  const late =
    "SELECT CASE WHEN range = 900000 THEN error('late') ELSE range END FROM range(1000000)";
  const count = async () => {
    let rows = 0;
    for await (const [vector] of vectorBatches(late)) rows += vector.rows;
    return rows;
  };
  await expect(count()).rejects.toThrow('late');
});
