import fc from 'fast-check';
import { table } from '../../../dataframe/verbs/__tests__/table';
import { selectSql } from '../compiler';

const { frame } = table(
  [
    'k,a,b,c,d,tags',
    '1,5,10,7,4,"[1,2]"',
    '2,3,20,,5,[]',
    '1,4,30,9,6,[3]',
    '3,,40,8,7,"[4,5]"'
  ].join('\n')
);

const STEPS = [
  'filter b > 10',
  'sort c desc',
  'distinct k',
  'slice 1 4',
  'sample 3',
  'derive a = b * 2',
  'derive d = cumsum(c) + lag(a)',
  'derive c = b - mean(b) by k',
  'filter row_number() <= 1 by k'
];
const LAST_STEPS = [
  'summarize one = 1, n = count(), top = max(c)',
  'summarize n = count(), top = max(c) by k',
  'select k a b c | unpivot k a',
  "derive items = split(tags, ',') | explode items",
  'join (from t.csv | select k d | rename d e) k',
  'semi_join (from t.csv | filter d > 4 | select b) b',
  'concat (from t.csv | sort d desc)'
];

test.each(LAST_STEPS)('any columns of "%s" are those of the whole result', last =>
  fc.assert(
    fc.asyncProperty(
      fc.shuffledSubarray(STEPS, { maxLength: 3 }),
      fc.uniqueArray(fc.nat(2), { minLength: 1, maxLength: 2 }),
      async (steps, fromEnd) => {
        const whole = await frame([...steps, last].join(' | '));
        const names = fromEnd.map(back => whole.columns.at(-1 - back).name);
        const rows = await whole.rows();
        expect(await whole.project(names.map(name => whole.field(name))).rows()).toEqual(
          rows.map(row => Object.fromEntries(names.map(name => [name, row[name]])))
        );
        expect(await whole.count()).toBe(rows.length);
      }
    ),
    { seed: 1, numRuns: 6 }
  )
);

test('a statement names only the columns that its result needs', async () => {
  const result = await frame('derive e = d - mean(d) by k | sort c | distinct b | select a');
  const read = selectSql(result.plan).replace(/AS p\([^)]*\)/g, '');
  expect(read).not.toMatch(/avg|c[45]/);
  expect(await result.rows()).toEqual([{ a: 5 }, { a: null }, { a: 4 }, { a: 3 }]);
});
