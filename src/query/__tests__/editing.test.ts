import fc from 'fast-check';
import { cursorIn } from '../cursor';
import { joinSteps, splitSteps, withAction } from '../edit';
import { cellTokens } from '../highlight';
import { parseCell } from '../magics';

const queriesIn = code =>
  parseCell(code).magics.map(({ query }) => code.slice(query.start, query.end));

test.each([
  ['%lq a/b // note\nconst x = %lq c-d;', ['a/b', 'c-d']],
  ['%lq a-${f({ k: "} //" })}/b', ['a-${f({ k: "} //" })}/b']],
  ['const s = `\n%lq no ${`\n%lq no`}\n`;\n%lq yes', ['yes']],
  ['/*\n%lq no\n*/ // = %lq no\n"= %lq no"', []],
  ['const r = /[/`]/;\n%lq yes', ['yes']],
  ['const m = a\n%lqx', []]
])('the magics of %j', (code, expected) => expect(queriesIn(code)).toEqual(expected));

test.each([
  ['a/eq-x-|', { input: 'a', index: 2 }],
  ['a/join-~X~b/c|', { input: 'a/b', index: 0 }],
  ['a/join-~X~/b/c-|~E', { input: 'b', index: 1 }],
  ['d/f.csv/-/d|', { input: '-R/d/f.csv', index: 0 }],
  ['-R/d/f|', { kind: 'key', folder: ['d'] }]
])('the cursor in %s', (text, expected) =>
  expect(cursorIn(text.replace('|', ''), text.indexOf('|'))).toMatchObject(expected)
);

test('steps can be split, joined and extended', () => {
  expect(joinSteps(splitSteps('d/f.csv/-/dr/eq-a-~X~b/c~E/o.csv'))).toBe(
    '-R/d/f.csv/-/dr/eq-a-~X~b/c~E/o.csv'
  );
  expect(withAction('a/sort-x/o.csv', 'sort-y')).toBe('a/sort-y');
});

test('an expression leaves a gap in the colours', () => {
  const code = '%lq eq-a${x - 1}b/c${y}';
  expect(
    cellTokens(code).map(({ kind, start, end }) => `${kind} ${code.slice(start, end)}`)
  ).toEqual([
    'magic %lq',
    'command eq',
    'separator -',
    'argument a',
    'argument b',
    'separator /',
    'command c'
  ]);
});

test('any half-typed cell gives ordered tokens and a cursor', () => {
  const pieces = [...'a-/~$ {}`"\n#.', '%lq ', '~X~', '~E', '${', '-R/', '= '];
  const cells = fc.tuple(
    fc.constantFrom('', '%lq ', '%%lq\n', '%%lq_template\n'),
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14 })
  );
  fc.assert(
    fc.property(cells, ([lead, text]) => {
      const edges = cellTokens(lead + text).flatMap(({ start, end }) => [start, end]);
      expect(edges).toEqual([...edges].sort((a, b) => a - b));
      expect(edges.at(-1) ?? 0).toBeLessThanOrEqual((lead + text).length);
      expect(cursorIn(text, text.length).span.end).toBe(text.length);
    }),
    { seed: 3, numRuns: 5000 }
  );
});
