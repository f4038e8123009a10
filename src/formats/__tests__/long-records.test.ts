import { workspace } from '../../__tests__/workspace';

const LONG = 'x'.repeat(2e7);

test.each([
  ['a.csv', `a,b\n${'1,y\n'.repeat(3000)}2,"${LONG}"\n`, 3001],
  ['a.jsonl', `{"a":1}\n{"a":2,"b":"${LONG}"}\n`, 2]
])('%s may have a record that spans many blocks', async (name, text, rows) => {
  const query = `from ${name} | summarize rows = count(), longest = max(length(b))`;
  expect(await workspace({ [name]: text }).text(query)).toBe(
    `rows,longest\n${rows},${LONG.length}\n`
  );
});
