import { table } from './table';

const { rows } = table('n,word,ok\n2,b,true\n6,a,true\n,,false\n4,c,\n,a,true\n');

test.each([
  // 2, 4 and 6 have a variance of (4 + 0 + 4) / 2.
  ['describe_df', 'index,n|count,3.0|mean,4.0|std,2.0|min,2.0|25%,3.0|50%,4.0|75%,5.0|max,6.0'],
  ['head 1 | describe_df | head 3', 'index,n|count,1.0|mean,2.0|std,'],
  ['head 0 | describe_df', 'index,n|count,0.0|mean,|std,|min,|25%,|50%,|75%,|max,'],
  ['drop n | describe_df', 'index,word,ok|count,4,4|unique,3,2|top,a,true|freq,2,3'],
  ['select word | head 0 | describe_df', 'index,word|count,0|unique,0|top,|freq,'],
  ['rename n index | describe_df | head 1', 'index.1,index|count,3.0']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('columns that are read together keep their own results', async () => {
  const wide = table('a,b,c,d,e,f\n1,2,3,4,5,6\n3,4,5,6,7,8\n');
  expect(await wide.rows('describe_df | head 2 | tail 1')).toBe(
    'index,a,b,c,d,e,f|mean,2.0,3.0,4.0,5.0,6.0,7.0'
  );
});

test('times are counted by their meaning', async () => {
  const times = table(
    't\n2024-01-01T10:00:00+01:00\n2024-01-01T09:00:00+00:00\n2024-01-02T09:00:00+00:00\n'
  );
  expect(await times.rows("describe_df | filter index <> 'top'")).toBe(
    'index,t|count,3|unique,2|freq,2'
  );
});
