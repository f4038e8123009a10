import fc from 'fast-check';
import { QuerySyntaxError } from '../../base/errors';
import { fillHoles } from '../holes';
import { parse, parsePlain } from '../parser';
import { splitTemplate } from '../template';
import { encodeToken } from '../token';

test.each([
  ['from data/my-flights.csv | lt temp -2', 'from-data~Imy~_flights.csv/lt-temp-~_2'],
  ['from a.csv|head 5', 'from-a.csv/head-5'],
  ['hello|greet', 'hello/greet'],
  ['\n# first\nfrom a.csv # why\r\n\n  | head 5 |\n tail', 'from-a.csv/head-5/tail'],
  [`eq a "São Paulo" b 'O''Neil' c "" d a#b`, 'eq-a-S%C3%A3o~.Paulo-b-O%27Neil-c--d-a%23b'],
  ['chart x title="a | b" C:\\a f(1 2)', 'chart-x-title%3Da~.%7C~.b-C%3A%5Ca-f%281~.2%29'],
  ['join (from b.csv | head 1) k', 'join-~X~/from-b.csv/head-1~E-k'],
  ['join (| count k) k', 'join-~X~count-k~E-k'],
  ['join (-R/a.csv/-/dr)', 'join-~X~-R/a.csv/-/dr~E'],
  ["filter a || '|' = '#' # note | no", `filter-${encodeToken("a || '|' = '#'")}`],
  ['sql select [1,\n2] | head', `sql-${encodeToken('select [1,\n2]')}/head`],
  ['derive "a b"=x - 1 by k', `derive-a~.b-${encodeToken('x - 1 by k')}`],
  ['from a.csv | my-report.csv', 'from-a.csv/my~_report.csv'],
  ['df_from-a.csv/eq-x-a | b', 'df_from-a.csv/eq-x-a~.%7C~.b']
])('%j is %s', (text, url) => expect(parse(text).encode()).toBe(url));

test.each([
  ['from a.csv\neq a "b', 'closing quote', 2, 6],
  ['join (from a.csv', 'closing bracket', 1, 6],
  ['from a.csv |', 'a step after', 1, 12],
  ['from a.csv | | head', 'a step before', 1, 14],
  ['from a.csv | eq-a-1', 'then a space', 1, 16],
  ['from a.csv | b.csv | head', 'only the last step', 1, 14],
  ['derive x a + b', '"="', 1, 10],
  ['join (b.csv)', '(from b.csv)', 1, 7],
  ['eq a b)', 'closes nothing', 1, 7],
  [`a ${'(a '.repeat(40)}${')'.repeat(40)}`, 'at most 32 deep', 1, 100]
])('%j is refused at its place', (text, reason, line, column) => {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({
      reason: expect.stringContaining(reason),
      position: expect.objectContaining({ line, column })
    })
  );
});

test.each([
  'from data/my-flights.csv | filter a - b > 0 | derive "a b" = 1 | "my result.csv"',
  `chart bar title="Late flights" | eq a "" b 'say "hi"' c "#1" d f(x)`,
  'left_join (from a.csv | head 1) k | join (| count k) (-R/a.csv/-/dr)',
  '-R/a.csv/-/dr',
  'sql-a%0Ab',
  'filter-a-b'
])('%s is written as it stands', text => expect(parse(text).format()).toBe(text));

const awkward = fc.string({
  unit: fc.constantFrom(...'ab1 |#()[]\'"=.-/~%\\\n\té$'),
  maxLength: 6
});
const name = fc.constantFrom('a', 'eq', 'filter', 'summarize', 'sql', 'derive');
const { query } = fc.letrec(tie => ({
  argument: fc.oneof(
    { depthSize: 'small', maxDepth: 2 },
    { weight: 5, arbitrary: awkward.map(encodeToken) },
    { weight: 1, arbitrary: tie('query').map(inner => `~X~${inner}~E`) }
  ),
  query: fc
    .tuple(
      fc.oneof(
        { weight: 6, arbitrary: fc.constant('') },
        { weight: 3, arbitrary: fc.constantFrom('/', '/', '-R/k.csv/-/') }
      ),
      fc.array(
        fc
          .tuple(name, fc.array(tie('argument'), { maxLength: 2 }))
          .map(parts => parts.flat().join('-')),
        { minLength: 1, maxLength: 3 }
      ),
      fc.option(
        fc
          .tuple(awkward, awkward)
          .map(parts => `/${parts.map(part => encodeToken(part.replaceAll('/', ''))).join('.')}`),
        { freq: 2 }
      )
    )
    .map(([lead, actions, filename]) => lead + actions.join('/') + (filename ?? ''))
}));

test('any query comes back from the form that it is shown in', () => {
  let plain = 0;
  fc.assert(
    fc.property(query, fc.boolean(), (url, lines) => {
      const parsed = parse(url as string);
      const shown = parsed.format({ lines });
      plain += Number(shown !== parsed.encode());
      expect(parse(shown).encode()).toBe(parsed.encode());
    }),
    { seed: 1, numRuns: 5000 }
  );
  expect(plain).toBeGreaterThan(500);
});

test('any plain text either parses and comes back, or is a syntax error', () => {
  let valid = 0;
  fc.assert(
    fc.property(name, fc.array(fc.oneof(awkward, name, fc.constant(' | '))), (first, rest) => {
      let parsed;
      try {
        parsed = parse(`${first} ${rest.join(' ')}`);
      } catch (error) {
        return error instanceof QuerySyntaxError;
      }
      valid++;
      return (
        parse(parsed.format()).encode() === parsed.encode() &&
        parse(parsed.encode()).encode() === parsed.encode()
      );
    }),
    { seed: 2, numRuns: 5000 }
  );
  expect(valid).toBeGreaterThan(500);
});

test('lines may be in either form', () => {
  const isUrl = line => !/^\w+(\s|$)/.test(line);
  expect(parsePlain('-R/a.csv\ndr\neq-x-a | b/ # note\nfilter x > 1\nr.csv', isUrl).encode()).toBe(
    '-R/a.csv/-/dr/eq-x-a~.%7C~.b/filter-x~.%3E~.1/r.csv'
  );
});

test('a hole is one value, whatever it holds', () => {
  const argumentsOf = (template, text) =>
    parse(fillHoles(template.split('@'), [{ kind: 'text', text }])).segments[0].actions.map(
      action => action.arguments.map(each => each.text)
    );
  fc.assert(
    fc.property(awkward, text => {
      const doubled = mark => text.replaceAll(mark, mark + mark);
      expect(argumentsOf('eq a @ | b', text)).toEqual([['a', text], []]);
      expect(argumentsOf('eq "x "@\'y\'', text)).toEqual([[`x ${text}y`]]);
      expect(argumentsOf('eq-a-@/b', text)).toEqual([['a', text], []]);
      expect(argumentsOf('derive @ = 1', text)).toEqual([[text, '1']]);
      expect(argumentsOf('filter a =@ | b', text)).toEqual([[`a = '${doubled("'")}'`], []]);
      expect(argumentsOf('filter "@" > 1', text)).toEqual([[`"${doubled('"')}" > 1`]]);
      expect(argumentsOf('sql select e@', text)).toEqual([[`select e '${doubled("'")}'`]]);
    }),
    { seed: 3, numRuns: 500 }
  );
  for (const sql of ['sql select 1 -- @', "sql select '@'", 'sql select $$ @ $$'])
    expect(() => argumentsOf(sql, 'x')).toThrow('outside quotes and comments');
});

test('a template holds a plain query only if its command can start one', () => {
  const parts = splitTemplate('$x + y$ $a | b$ $from a.csv | count$');
  expect(parts.flatMap(part => (part.kind === 'hole' ? part.query : []))).toEqual([
    'from a.csv | count'
  ]);
});
