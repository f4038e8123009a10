import { workspace } from '../../../__tests__/workspace';
import { execute } from '../../database';

const { at, text, types, value } = workspace({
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
  ['flatten note', 'holds no objects']
])('%s is refused', (step, reason) =>
  expect(value(`from t.json | ${step}`)).rejects.toThrow(reason)
);
