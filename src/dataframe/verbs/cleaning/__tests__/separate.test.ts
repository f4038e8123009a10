import { table } from '../../__tests__/table';

/** The types and rows that a step makes of a column `v` with these values, and its warnings. */
async function parts(values: string[], words: string) {
  const space = table(JSON.stringify(values.map(v => ({ v: v || null }))), 't.json');
  const query = `from t.json text=v | separate v ${words}`;
  const frame = await space.value(query);
  const rows = await frame.asText().run();
  return {
    types: frame.columns.map(column => column.type).join(' '),
    rows: rows.map(row => row.map(text => text ?? '∅').join('|')),
    warnings: await space.warnings(query)
  };
}

test.each([
  [['a, b ,c,d', 'e', '', ',\tf'], ', x y', 'text text', ['a|b ,c,d', 'e|∅', '∅|∅', '∅|f']],
  [['a.*b.*', "c.*'"], '.* x, y, z', 'text text text', ['a|b|∅', "c|'|∅"]],
  [['007-7', '12-NA'], '- x y', 'text integer', ['007|7', '12|∅']],
  [['1.5 true 9:30'], '" " x y z', 'float boolean time', ['1.5|true|9:30']],
  [['2024-01-31;31/01/2024'], '; x y', 'date date', ['2024-01-31|2024-01-31']],
  [['1,50 kg'], '" " x y decimal=comma', 'float text', ['1.5|kg']],
  [['1.50/?', '2/3'], '/ text=x x y missing=?', 'text integer', ['1.50|∅', '2|3']],
  [['aid=5'], 'id= v n', 'text integer', ['a|5']],
  [
    ['é ab12 ', 'c3', ''],
    String.raw`regex='([a-z]+)(\d+)' x y`,
    'text integer',
    ['ab|12', 'c|3', '∅|∅']
  ],
  [['a1', 'b'], String.raw`x y regex='(?:^)(?P<l>[(a-z])(\d)?'`, 'text integer', ['a|1', 'b|∅']]
])('%j cut by %s', async (values, words, types, rows) =>
  expect(await parts(values, words)).toEqual({ types, rows, warnings: '' })
);

test.each([
  [['a1', '?', '?', ''], String.raw`regex='(\d)' n`, /^2 row\(s\) of "v" do not match.*"\?"/],
  [['1,234 a'], '" " x y', /comma was taken as a thousands mark.*decimal=comma/],
  [['01/02/2024 a'], '" " x y', /stays text.*dates=dmy/],
  [['1.1 a', '1.10 b'], '" " x y', /"1.1" and "1.10" were read as one number/]
])('%j cut by %s gets a warning', async (values, words, warning) =>
  expect((await parts(values, words)).warnings).toMatch(warning)
);

test('a type depends on all values, however late they come', async () => {
  const early = Array.from({ length: 2500 }, (_, n) => `${n}/${n}//${n}`);
  const { types, rows } = await parts([...early, '007/0.5/3/1'], '/ a b c d');
  expect([types, rows[1], rows.at(-1)]).toEqual([
    'text float integer integer',
    '1|1.0|∅|1',
    '007|0.5|3|1'
  ]);
});

const { rows } = table('id,day,n\n1,2024-11-30,5\n');

test.each([
  ['separate day - y m d', 'id,y,m,d,n|1,2024,11,30,5'],
  ['head 0 | separate day - day rest', 'id,day,rest,n']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test.each([
  ['separate day y m', 'needs a separator, and then two names or more. Usage: separate COLUMN'],
  ['separate day "" y m', 'needs a separator'],
  ['separate day sep=- y m', 'No option "sep"'],
  ['separate day - y n', 'two columns named "n"'],
  ['separate day - y y', 'two columns named "y"'],
  ["separate day regex='(a' y", 'is not a regular expression'],
  ["separate day regex='(a)(b)' y", '2 group(s) in brackets, for 1 name(s)']
])('%s is refused', (steps, message) => expect(rows(steps)).rejects.toThrow(message));
