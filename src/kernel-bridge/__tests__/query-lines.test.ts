import { holeValueOf } from '../../engine/commands/hole-values';
import { parseCell, splitExpressions } from '../../query/editing/magics';
import { parse, parsePlain } from '../../query/parser';
import { queryOfLines } from '../cells/query-lines';

const VALUES = { town: "O'Neil | x", list: [1, 'a'], name: 'sort-x', frame: {} };

/** The URL form of a `%%lq` cell's query. */
function queryOf(body) {
  const code = `%%lq\n${body}`;
  const lines = parseCell(code).lines.map(line =>
    splitExpressions(code, line)
      .map(({ start, end }) => code.slice(start, end))
      .map((text, index) => (index % 2 === 0 ? text : VALUES[text]))
  );
  const { text, isUrlLine } = queryOfLines(
    lines,
    value => holeValueOf(value, held => held && 'var-t'),
    name => ['from', 'sort', 'filter'].includes(name)
  );
  return (isUrlLine ? parsePlain(text, isUrlLine) : parse(text)).encode();
}

test.each([
  ['a-1/ # note\n  /b-c d  \nmy-report.csv', 'a-1/b-c~.d/my-report.csv'],
  ["a-it's # (\nb", 'a-it%27s/b'],
  ['a-1\nb  # note\nmy report.csv', 'a-1/b/my~.report.csv'],
  ['-R/a.csv\ndr', '-R/a.csv/-/dr'],
  ['a-${town}-${frame}', 'a-O%27Neil~.%7C~.x-~X~/var-t~E']
])('%j keeps its meaning in the URL form', (body, query) => expect(queryOf(body)).toBe(query));

test.each([
  ["from a.csv # it's ${no}\neq-x-1/head\n| count", 'from a.csv | eq x 1 | head | count'],
  ['from a.csv\neq x "a # b" # note', 'from a.csv | eq x "a # b"'],
  ['from a.csv\njoin (from b.csv\n  head 2) k', 'from a.csv | join (from b.csv | head 2) k'],
  [
    'from a.csv\nfilter x = ${town} or y in ${list}',
    "from a.csv | filter x = 'O''Neil | x' or y in (1, 'a')"
  ],
  ['from a.csv\njoin ${frame} ${town}', 'from a.csv | join (var t) "O\'Neil | x"'],
  ['from a.csv\nmy-report.csv # saved\n', 'from a.csv | my-report.csv'],
  ['from a.csv\nsort-a.b', 'from a.csv | sort a.b'],
  ['from a.csv\n${name}.csv', 'from a.csv | sort-x.csv']
])('%j is %j', (body, plain) => expect(queryOf(body)).toBe(parse(plain).encode()));

test('a mistyped line is an error at its place, and no filename', () =>
  expect(() => queryOf('from a.csv\n# note\nFilter x > 1.5')).toThrow(
    expect.objectContaining({ position: expect.objectContaining({ line: 3, column: 1 }) })
  ));
