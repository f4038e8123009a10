import { workspace } from '../../../__tests__/workspace';
import { execute } from '../../database';

const keyed = (count: number): string =>
  JSON.stringify(Array.from({ length: count }, (_, id) => ({ id, o: { [`k${id}`]: { a: id } } })));

const { at, text, types, value, engine } = workspace({
  'm.json': JSON.stringify([
    {
      ft: [4, 1],
      near: ['DEU', 'FRA'],
      say: { de: 'German', 'a.b': 1 },
      goals: [{ at: 67 }, { at: '67' }]
    },
    { ft: [33.5, 133], near: [], say: {}, goals: [{ at: 120 }] },
    { say: { fr: 'French' } }
  ]),
  'odd.json': JSON.stringify([
    { o: { p: { 0: 'key' }, s: '{"n":1}', '': 1, '~/': 2 } },
    { o: { p: ['item'] } }
  ]),
  'k300.json': keyed(300),
  'k2001.json': keyed(2001),
  ...Object.fromEntries(
    [1, 2, 3].map(n => [`cups/${n}.json`, JSON.stringify({ name: 'Cup', matches: [{ n }] })])
  ),
  't.json':
    '[{"id":1,"who":{"zip":"007","a/b":1.5,"at":{"day":"2024-01-31","big":90071992547409931234}},"tags":[1,2],"note":"{no"},' +
    '{"id":2,"who":{"ok":true,"a/b":2},"tags":[]},{"id":3,"who":"nobody","tags":7},{"id":4}]'
});
beforeAll(() =>
  execute(
    `COPY (FROM (VALUES (1, [{'n': 1, 'p': {'x': 0.5::double}}, {'n': 2, 'p': NULL}], MAP {'k': 1}), (2, [], NULL)) t(id, l, m)) TO '${at('t.parquet')}'`
  )
);

test('flatten types each key by its values, and keeps what is no object', async () => {
  const query = 'from t.json | flatten | drop tags';
  expect(await text(query)).toBe(
    'id,who,who.zip,who.a/b,who.at.day,who.at.big,who.ok,note\n' +
      '1,,007,1.5,2024-01-31,90071992547409931234,,{no\n2,,,2.0,,,true,\n3,nobody,,,,,,\n4,,,,,,,\n'
  );
  expect((await types(query)).join(' ')).toBe('integer text text float date integer boolean text');
});

test('explode keeps a row for an empty list, a lone value and a missing one', async () =>
  expect(
    await text('from t.json | explode tags | derive n = tags + row_number() | select id n')
  ).toBe('id,n\n1,2\n1,4\n2,\n3,11\n4,\n'));

test("Parquet's lists, structures and maps", async () =>
  expect(await text('from t.parquet | explode l | flatten')).toBe(
    'id,l.n,l.p.x,m.k\n1,1,0.5,1\n1,2,,1\n2,,,\n'
  ));

test.each([
  ['explode id', 'holds no lists'],
  ['flatten note', 'holds no objects'],
  ['select who.zap', 'who has no field "zap". Did you mean "zip"?'],
  ['derive x = item(tags, 0)', 'Items count from 1'],
  ['derive x = item(who.at, 1)', 'holds objects, not lists'],
  ['derive x = item(note, 1)', 'needs a list'],
  ['derive x = tags[0]', 'item(tags, 1)'],
  ['derive x = tags.length', 'Write length(tags)'],
  ['derive x = tags.n', 'Put explode tags before'],
  ['filter 1 in id', 'needs a list'],
  ['summarize x = who.zip', 'needs a statistic']
])('%s is refused', (step, reason) =>
  expect(value(`from t.json | ${step}`)).rejects.toThrow(reason)
);

test('flatten makes hundreds of columns, and refuses past its limit', async () => {
  expect(await text('from k300.json | flatten | summarize x = sum(o.k299.a)')).toBe('x\n299\n');
  await expect(value('from k2001.json | flatten')).rejects.toThrow('over 2,000 columns');
});

test('flatten takes any key, and opens JSON inside a string', async () =>
  expect(await text('from odd.json | flatten')).toBe(
    'o.p,o.p.0,o.s.n,o.,o.~/\n,key,1,1,2\n"[""item""]",,,,\n'
  ));

test.each([
  ['t.json', 'who.zip who.a/b who.at.day who.at.big who.ok'],
  ['odd.json', 'o.p.0 o.~/'],
  ['m.json', 'say.a.b say.fr'],
  ['t.parquet | explode l', 'l.p.x m.k']
])('a dotted name in %s gives what flatten would', async (source, names) => {
  const [direct, flat] = ['', '| flatten'].map(step => `from ${source} ${step} | select ${names}`);
  expect([await text(direct), await types(direct)]).toEqual([await text(flat), await types(flat)]);
});

test.each([
  ['item(ft, 1) + item(ft, -1)', '5.0,166.5,'],
  ['item(ft, 3) + 1', ',,'],
  ['say.a.b + 1', '2,,'],
  ['contains(ft, 33)', 'false,false,'],
  ['contains(ft, 33.5)', 'false,true,'],
  ["contains(near, 'DE')", 'false,false,'],
  ["'DEU' in near", 'true,false,false'],
  ["'DEU' not in (near)", 'false,true,true'],
  ["'fr' in say or 'German' in say", 'true,false,true'],
  ["contains(split('ab,c', ','), 'a')", 'false,false,false'],
  ['2 in sequence(1, 3)', 'true,true,true'],
  ['item(near || ft, 3)', '4,,'],
  ['length(near || ft)', '4,2,'],
  ['length(sequence(1, 2) || sequence(1, 3))', '5,5,5']
])('%s', async (formula, expected) =>
  expect(
    await text(
      `from m.json | derive x = ${formula} | summarize string_agg(coalesce(text(x), ''), ',')`
    )
  ).toContain(`\n"${expected}"\n`)
);

test('explode makes a row of each entry of an object', async () => {
  expect(await text('from m.json | explode say | select say*')).toBe(
    'say.key,say.value\nde,German\na.b,1\n,\nfr,French\n'
  );
  expect(await text('from t.parquet | explode m | select m*')).toBe('m.key,m.value\nk,1\n,\n');
});

test.each([
  'from m.json | explode goals | flatten goals | summarize n = count_distinct(goals.at)',
  'from m.json | explode goals | summarize n = count_distinct(goals.at)',
  "sql SELECT count(DISTINCT g.at) AS n FROM (SELECT unnest(goals) g FROM 'm.json')"
])('numbers with and without quotes are one text, with a warning: %s', async query => {
  expect(await text(query)).toBe('n\n2\n');
  expect((await engine.evaluate(query)).warnings).toEqual([
    expect.stringContaining('Column "goals.at" is text: its numbers are stored as text')
  ]);
});

test.each([
  'from cups/*.json',
  "sql FROM read_json(['cups/1.json', 'cups/2.json', 'cups/3.json'])"
])('a warning about each file is given once: %s', async query =>
  expect((await engine.evaluate(query)).warnings).toEqual([
    expect.stringMatching(/^cups\/1.json: .* table=matches settles .* 2 more files\.$/)
  ])
);

test('a field of no rows suits any function', async () =>
  expect(await text('from m.json | head 0 | derive x = say.n + 1 | select x')).toBe('x\n'));
