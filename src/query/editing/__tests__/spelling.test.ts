import fc from 'fast-check';
import { actionText } from '../../tree';
import { splitSteps } from '../edit';
import { cellSource, portableText, shownText, urlText, withSteps } from '../spelling';

const SQL = actionText('sql', "select 'a  b' -- note\n  from t");

test.each([
  ['from-a~_b.csv/eq-x-New~.York/o.csv', 'from a-b.csv | eq x "New York" | o.csv'],
  ['from-a.csv/sort~_x.csv', 'from a.csv | "sort-x.csv"'],
  ['-R/a.csv/-/dr/lt-x-~1', '-R/a.csv\ndr\nlt x -1'],
  [`${SQL}/head`, "sql select 'a  b' from t | head"],
  ['sql-select~.%27a%0Ab%27/head-1', 'sql-select~.%27a%0Ab%27\nhead 1'],
  ['from a.csv  # mine', 'from a.csv  # mine'],
  ['a/Bad', 'a/Bad']
])('%s is shown as %j', (query, shown) => expect(shownText(query)).toBe(shown));

test('what is copied never mixes the forms', () => {
  expect(portableText('from-a.csv/head-1')).toBe('from a.csv | head 1');
  expect(portableText('-R/a.csv\ndr\nhead 1')).toBe('-R/a.csv/-/dr/head-1');
});

test('what is shown has the same steps', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a.-/ "\'#|()=\n~'), maxLength: 4 });
  const step = fc.oneof(
    fc
      .tuple(fc.constantFrom('a', 'filter', 'derive'), fc.array(word, { maxLength: 2 }))
      .map(([name, words]) => actionText(name, ...words)),
    fc.constantFrom('o.csv', 'a~_b.csv', 'a~.b.csv')
  );
  const queries = fc.tuple(fc.constantFrom('b', '-R/k.csv/-/dr'), fc.array(step, { maxLength: 3 }));
  fc.assert(
    fc.property(queries, fc.boolean(), ([first, steps], lines) => {
      const query = [first, ...steps].join('/');
      const shown = shownText(query, { lines });
      expect(splitSteps(urlText(shown, name => !name.includes('.')))).toEqual(splitSteps(query));
    }),
    { seed: 5, numRuns: 1500 }
  );
});

test.each([
  ['from-a.csv/head-2', '%%lq\nfrom a.csv\nhead 2'],
  ['from a.csv | eq x ${y}', '%%lq\nfrom a.csv\neq-x-%24%7By%7D'],
  ['from a.csv # mine\nhead', '%%lq\nfrom a.csv # mine\nhead'],
  [SQL, "%%lq_sql\nselect 'a  b' -- note\n  from t"]
])('the cell for %j', (query, source) => expect(cellSource(query)).toBe(source));

describe('changing steps', () => {
  const typed = "# top\nfrom 'a.csv' # file\n\n# few\nhead  5 # five\nsort x | count\n# end";
  const [from, head, sort, count] = splitSteps(typed);

  test.each([
    [[from, head, sort, count], typed],
    [[from, 'head-7', sort, count], typed.replace('head  5', 'head 7')],
    [
      [from, sort, count, 'eq-a-b~.c'],
      '# top\nfrom \'a.csv\' # file\nsort x | count\neq a "b c"\n# end'
    ],
    [[from, sort, head], "# top\nfrom 'a.csv' # file\nsort x\n\n# few\nhead  5 # five\n# end"]
  ])('%j keeps what was typed', (steps, text) => expect(withSteps(typed, steps)).toBe(text));

  test.each([
    ['', ['from-a.csv'], 'from a.csv'],
    ['a 1 | b', ['a-1', 'b', 'c-2'], 'a 1 | b | c 2'],
    ['a-1/b', ['a-1', 'b', 'c-2'], 'a-1/b/c-2'],
    ['-R/a.csv\ndr', ['-R/a.csv', 'dr', 'c-2'], '-R/a.csv\ndr\nc 2']
  ])('%j goes on in its own way', (text, steps, changed) =>
    expect(withSteps(text, steps)).toBe(changed)
  );
});
