import { workspace } from '../../__tests__/workspace';
import { Display } from '../display/display';
import { Views } from '../display/views';
import { explore } from '../explorer/explore';

const { engine } = workspace({
  'quote.csv': 'a,b\n1,2\n3,"4\n5,6\n',
  'bad.jsonl': '{"a":1}\n{"a":\n{"a":3}\n',
  'good.csv': 'a\n1\n'
});
const run = query => explore({ query }, engine, new Display(engine, new Views(), () => ''));

test.each([
  ['quote.csv', ['bad=skip', 'quote=none']],
  ['bad.jsonl', ['bad=skip']]
])('a failure to read %s offers options that settle it', async (file, options) => {
  const { failure } = await run(`from ${file} | head 1`);
  expect(failure.options.toSorted()).toEqual(options);
  for (const option of options)
    expect((await run(`from ${file} ${option}`)).failure).toBeUndefined();
});

test('a message that only mentions an option offers none', async () => {
  const { steps, failure } = await run("from good.csv | select 'option bad=skip'");
  expect(failure.message).toContain('option bad=skip');
  expect([steps.length, failure.options]).toEqual([1, undefined]);
});
