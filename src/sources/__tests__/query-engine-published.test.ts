import { QueryEngine } from '../..';
import { workspace } from '../../__tests__/workspace';
import { mock } from '../../server/__tests__/harness';

const ID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

/** Each table's types, and its reply for each `c`, in the forms that Fermilab's service sends. */
const TABLES = {
  odd: [
    {
      id: 'smallint',
      user: 'text',
      Name: 'text',
      mood: 'mood',
      u: 'uuid',
      r: 'real',
      at: 'timestamp with time zone'
    },
    { '': `id,user,Name,mood,u,r,at\n1,ann,A,ok,${ID},0.1,2020-01-01 19:00:00-06:00\n` }
  ],
  a_view: [
    { took: 'interval', n: 'numeric(6,2)', cost: 'money' },
    { '': 'took,n,cost\n2 days, 0:00:00,NaN,"$1,000.00"\n-1 day, 23:00:00,1.50,-$5.00\n' }
  ],
  lists: [
    { n: 'integer', a: 'numeric[]', b: 'bytea', d: 'date[]' },
    {
      'n,a': 'n,a\n1,None\n',
      b: 'b\n<memory at 0x7f4350937ac0>\n',
      lists: String.raw`lists
"(1,,""\\x00ff"",)"
"(2,""{1.5,NULL}"",,{2020-01-01})"
`
    }
  ],
  clash: [{ clash: 'integer', b: 'bytea' }, { clash: 'clash\n1\n' }],
  Runs: [{ n: 'integer' }, {}]
};

/** The service, behind a web cache that goes by the address. `sent` has the requests that got through. */
async function open() {
  const sent = [];
  const kept = new Map();
  const answer = ({ pathname, searchParams }) => {
    const [types = {}, replies] = TABLES[searchParams.get('t')] ?? [];
    if (pathname === '/I/tables') return '["odd", "lists", "clash", "Runs"]';
    if (pathname === '/I/columns')
      return JSON.stringify(
        Object.entries(types).map(([name, type]) => ({ name, type, not_null: false }))
      );
    sent.push(searchParams);
    return replies?.[searchParams.get('c') ?? ''] ?? `n\n${sent.length}\n`;
  };
  const port = await mock(({ url }, response) => {
    if (!kept.has(url)) kept.set(url, answer(new URL(url, 'http://127.0.0.1')));
    response.end(kept.get(url));
  });
  const qe = new QueryEngine({ url: `http://127.0.0.1:${port}` });
  return { qe, sent, ...workspace({}, { sources: { qe } }) };
}

test('x=no gets past a web cache', async () => {
  const { qe, sent } = await open();
  const cached = qe.table('calib', { n: 'integer' });
  const seen = [];
  for (const request of [cached, cached, cached.cache('no'), cached.cache('no')])
    seen.push((await request.get())[0].n);
  expect([seen, sent[2].get('cache_ttl')]).toEqual([[1, 1, 2, 3], '0']);
});

test.each([
  ['eq user ann', [], 1],
  ['eq Name A', [], 1],
  ['lt id 32768', [], 1],
  ['lt id 32767', ['id:lt:32767'], 1],
  ['gt r 1e-40', [], 1],
  ['eq mood cross', [], 0],
  ['eq u none', [], 0],
  [`eq u ${ID.toUpperCase()}`, [`u:eq:${ID.toUpperCase()}`], 1],
  ['eq at 2020-01-02', ['at:ge:2020-01-02 00:00:00+00:00', 'at:lt:2020-01-03 00:00:00+00:00'], 1]
])('%s sends %j', async (steps, conditions, count) => {
  const { value, sent } = await open();
  expect(await (await value(`table_from qe odd | ${steps}`)).count()).toBe(count);
  expect(sent[0].getAll('w')).toEqual(conditions);
});

test('a view is found, and values are read as Python writes them', async () => {
  const { text } = await open();
  expect(await text('table_from qe a_view | sort took')).toBe(
    'took,n,cost\n"-1 day, 23:00:00",1.50,-5.00\n"2 days, 0:00:00",,1000.00\n'
  );
  await expect(text('table_from qe odds')).rejects.toThrow(
    'has no table "odds". Did you mean "odd"?'
  );
  await expect(text('table_from qe Runs')).rejects.toThrow('only names of small letters');
});

test('what Python cannot write is read from whole rows, or else left out with a warning', async () => {
  const { text, warnings } = await open();
  expect(await text('table_from qe lists')).toBe(
    'n,a,b,d\n1,,\\x00ff,\n2,"[1.5, null]",,"[""2020-01-01""]"\n'
  );
  expect(await text('table_from qe clash')).toBe('clash\n1\n');
  expect(await warnings('table_from qe clash')).toContain('cannot send "b"');
});

test('the typed client refuses what the service would answer wrongly', async () => {
  const { qe } = await open();
  const ids = qe.table('odd', { id: 'integer' });
  await expect(ids.where('user', 'eq', 'ann').get()).rejects.toThrow('"user" for a word of SQL');
  await expect(qe.table('lists', { n: 'integer', a: 'float[]?' }).get()).rejects.toThrow(
    'cannot write "a"'
  );
  await expect(qe.table('lists', { b: 'text' }).get()).rejects.toThrow('which is bytea');
  expect(ids.orderBy('id', '-').orderBy('r', '+').url).toContain('o=-id&o=r');
  expect(() => ids.orderBy('id', 'down')).toThrow('not one of the directions');
  expect(() => ids.cache(false)).toThrow('not one of the cache controls');
});
