import { FileCache } from '../..';
import { workspace } from '../../__tests__/workspace';

const FILES = {
  'a.csv': 'id,n\n1,5\n2,7\n3,8\n4,9\n5,1\n6,$3\n',
  'b.csv': 'id,m\n1,2\n',
  'lost.csv': 'id,n\n1,5\n2,7\n3,x\n',
  'codes.csv': 'id,code\n1,250.1\n2,250.10\n',
  'days.csv': 'date,d\n45000,01/02/2024\n45001,03/04/2024\n',
  'short.csv': 'id,n\n1,5\n2\n3,4\n',
  'f/1.csv': 'id,n\n1,5\n2,7\n3,$3\n',
  'f/2.csv': 'id,n\n4,5\n5,7\n6,$3\n'
};
const { engine, warnings, at } = workspace(FILES);
const full = steps =>
  /^(from|sql) /.test(steps) && !/input/.test(steps) ? steps : `from a.csv | ${steps}`;

test.each([
  'to_number n | summarize s = sum(n)',
  'to_text n | sort n',
  'derive n = text(n)',
  "derive n = float(replace(n, '$', '')) | sort n",
  "derive n = replace(n, '$', '') | to_number n",
  'rename n k | head 5 | to_number k',
  'select id',
  'drop n',
  'count',
  'filter id > 1 | sort id | derive r = rank(id) | summarize s = sum(r) by id',
  'unpivot id | count variable',
  'concat (from a.csv) | to_number n',
  'chart histogram id',
  'plotly_chart histogram id',
  'sql SELECT sum(id) FROM input',
  'sql SELECT * FROM input WHERE id > 1 | to_number n',
  'sql SELECT n AS k FROM input | to_number k',
  'sql SELECT TRY_CAST(n AS INT) AS n FROM input',
  `sql SELECT count(*) FROM 'a.csv'`,
  `sql SELECT m FROM 'a.csv' a JOIN 'b.csv' b ON a.id = b.id`,
  'from b.csv | join (from a.csv) id | to_number n',
  'from b.csv | join (from a.csv | drop n) id',
  'from b.csv | semi_join (from a.csv) id',
  'join (from a.csv) id | drop n | to_number n_right',
  'from lost.csv | to_number n | select id',
  'from codes.csv | select id',
  'from days.csv | to_date date serial | to_date d %d/%m/%Y',
  'from f/*.csv | to_number n'
])('%s ends the warning', async steps => expect(await warnings(full(steps))).toBe(''));

test.each([
  'head 2',
  'rename n k',
  'rename n k | rename id n | to_text n',
  "derive n = replace(n, '$', '')",
  'derive n = length(n)',
  "filter n > '5' | select id",
  'sort n | to_number n',
  'distinct | count',
  'count n | select count',
  'summarize top = max(n)',
  'derive k = upper(n) | drop n',
  'derive k = n | to_number n',
  'derive r = row_number() by n | drop n',
  'unpivot id',
  'describe',
  'to_json',
  'chart bar n id',
  'chart histogram id color=n',
  'sql SELECT max(n) FROM input',
  'sql SELECT id FROM input ORDER BY N',
  'sql SELECT n AS k, id FROM input ORDER BY k | drop k',
  'sql SELECT n, id FROM input ORDER BY 1 | drop n',
  'sql SELECT DISTINCT * FROM input | count',
  'sql SELECT max(t) FROM input t',
  'sql SUMMARIZE input',
  `sql SELECT * FROM 'a.csv'`,
  'from b.csv | join (from a.csv) id',
  'from b.csv | to_text m | semi_join (from a.csv) m=n',
  'join (from a.csv) id | drop n',
  'semi_join (from a.csv | sort n | head 1 | select id) id | drop n',
  'from f/*.csv'
])('%s keeps it', async steps => expect(await warnings(full(steps))).toContain('"n" is text'));

test.each([
  ['from lost.csv | to_number n | to_text n', /^1 value.* could not be converted[^\n]*$/],
  ['from codes.csv | to_text code', /250\.10/],
  ['from short.csv | count', /short\.csv/],
  ['from short.csv | count n | select count', /in no group/],
  ["from b.csv | derive x = 'm' > 'a' | drop m", /in single quotes is text/]
])('%s cannot undo what was warned of', async (query, message) =>
  expect(await warnings(query)).toMatch(message)
);

test('a command that reads the rows has used them', async () => {
  engine.registry.register(
    async function peek(df) {
      return df.slice(0, (await df.rows())[0].n.length);
    },
    {},
    false
  );
  expect(await warnings('from a.csv | peek | drop n')).toContain('"n" is text');
});

test('a warning follows its column through the file cache, and stays in the log', async () => {
  const open = () => workspace({}, { cwd: at('.'), cache: new FileCache(at('cache')) }).engine;
  expect((await open().evaluate('from a.csv | rename n k')).warnings).toHaveLength(1);
  const { warnings, metadata } = await open().evaluate('from a.csv | rename n k | to_number k');
  expect(warnings).toEqual([]);
  expect([...metadata.log, ...metadata.child_log]).toContainEqual(
    expect.objectContaining({ kind: 'info', column: 'n' })
  );
});
