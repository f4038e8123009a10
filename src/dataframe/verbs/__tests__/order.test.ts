import { numbered, sample } from '../order';
import { table } from './table';

const { frame } = table('id,k,time\n1,b,10:00\n2,,9:30\n3,a,\n4,b,09:30\n5,,10:00\n');
const ids = async input => (await (await input).rows()).map(row => row.id).join('');

test.each([
  ['sort k', '31425'],
  ['sort k desc', '14325'],
  ['sort time', '24153'],
  ['sort time desc id desc', '51423'],
  ['distinct time', '123'],
  ['distinct k time', '12345'],
  ['sort id desc | distinct k', '543'],
  ['head 0 | sort k | distinct k', '']
])('%s gives rows "%s"', async (steps, expected) => expect(await ids(frame(steps))).toBe(expected));

test('rows are numbered in their order, under a name that is free', async () => {
  const [result] = numbered(await frame('sort id desc | head 2 | select id | rename id row'));
  expect(await result.rows()).toEqual([
    { row: 5, 'row.1': 1 },
    { row: 4, 'row.1': 2 }
  ]);
});

test('a sample has no more rows than there are', async () => {
  const [all, none] = [await frame(), await frame('head 0')];
  const samples = [sample(all, 9, 1), sample(all, 0, 1), sample(none, 2, 1)];
  expect(await Promise.all(samples.map(ids))).toEqual(['12345', '', '']);
});

test.each([-1, 1.5])('a sample of %s rows is refused', async count => {
  const all = await frame();
  expect(() => sample(all, count, 1)).toThrow('whole number, and not negative');
});

test.each(['sort key', 'distinct key'])('%s is refused', step =>
  expect(frame(step)).rejects.toMatchObject({ finding: { code: 'unknown-column', column: 'key' } })
);

describe('the natural order', () => {
  const sorted = async (words: string, keys = 'w order=natural'): Promise<string> => {
    const lines = words.split('|').map((word, n) => `${word},${n}\n`);
    const space = table(`w,n\n${lines.reverse().join('')}`);
    return (await space.rows(`sort ${keys} | select w`)).slice(2).replaceAll('""', '');
  };

  test.each([
    'Ångström|apple|árbol|Łódź|lot|Øl|Straße 9|strasse 10|Zebra|',
    'a|a1|a2|a2b|a10|a099|a100|a99999999999999999999998|a99999999999999999999999|b',
    'v1.2.9|v1.2.10|v1.10.0',
    'Ёж|жук|Иней|йод|Яма'
  ])('%s', async words => expect(await sorted(words)).toBe(words));

  test('texts that differ only in case or accents are left to the next key', async () =>
    expect(await sorted('b10|B2|A|á|a|', 'order=natural w desc n')).toBe('b10|B2|A|á|a|'));

  test('other types keep their order', async () =>
    expect(await sorted('-10|-2|1.25|1.5')).toBe('-10.0|-2.0|1.25|1.5'));
});
