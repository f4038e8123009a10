import fc from 'fast-check';
import { cursorIn } from '../cursor';
import { joinSteps, splitSteps, withAction } from '../edit';
import { cellTokens } from '../cell-tokens';
import { parseCell } from '../magics';

const queriesIn = code =>
  parseCell(code).magics.map(({ query }) => code.slice(query.start, query.end));

test.each([
  ['%lq a/b // note\nconst x = %lq c-d;', ['a/b', 'c-d']],
  ['%lq a-${f({ k: "} //" })}/b', ['a-${f({ k: "} //" })}/b']],
  ['const s = `\n%lq no ${`\n%lq no`}\n`;\n%lq yes', ['yes']],
  ['/*\n%lq no\n*/ // = %lq no\n"= %lq no"', []],
  ['const r = /[/`]/;\n%lq yes', ['yes']],
  ["%lq from http://h/a | eq x 'a // b' // note", ["from http://h/a | eq x 'a // b'"]],
  ['%lq sql select (7 // 2) # ${no}', ['sql select (7 // 2)']],
  ['const m = a\n%lqx', []]
])('the magics of %j', (code, expected) => expect(queriesIn(code)).toEqual(expected));

test.each([
  ['a/eq-x-|', { input: 'a', index: 2 }],
  ['a/join-~X~b/c|', { input: 'a/b', index: 0 }],
  ['a/join-~X~/b/c-|~E', { input: 'b', index: 1 }],
  ['d/f.csv/-/d|', { input: '-R/d/f.csv', index: 0 }],
  ['-R/d/f|', { kind: 'key', folder: 'd' }]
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

test.each([
  [
    "%%lq\nfrom a.csv sheet=2 # note\nfilter abs(x) > ${n} or y = 'a'\njoin (| head)\nsort-x\nmy-report.csv",
    "command from,argument a.csv,option sheet=,number 2,comment # note,command filter,function abs,argument x,keyword or,argument y,string 'a',command join,link (,command head,link ),command sort,argument x,filename my-report.csv"
  ],
  ['%%lq_template\n$x + y$ $from a.csv | head$', 'command from,argument a.csv,command head']
])('the colours of %j', (code, expected) =>
  expect(
    cellTokens(code)
      .filter(({ kind }) => !['magic', 'plain', 'separator'].includes(kind))
      .map(({ kind, start, end }) => `${kind} ${code.slice(start, end)}`)
      .join()
  ).toBe(expected)
);

test('any half-typed cell gives ordered tokens and a cursor', () => {
  const pieces = [
    ...'a-/~$ {}`"\n#.',
    '%lq ',
    '~X~',
    '~E',
    '${',
    '-R/',
    '= ',
    'a ',
    'filter ',
    'derive ',
    ..."|()'"
  ];
  const cells = fc.tuple(
    fc.constantFrom('', '%lq ', '%%lq\n', '%%lq_template\n'),
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14 })
  );
  fc.assert(
    fc.property(cells, ([lead, text]) => {
      const edges = cellTokens(lead + text).flatMap(({ start, end }) => [start, end]);
      expect(edges).toEqual([...edges].sort((a, b) => a - b));
      expect(edges.at(-1) ?? 0).toBeLessThanOrEqual((lead + text).length);
      const { start, end } = cursorIn(text, text.length).span;
      expect(start).toBeLessThanOrEqual(end);
      expect(end).toBe(text.length);
    }),
    { seed: 3, numRuns: 5000 }
  );
});
