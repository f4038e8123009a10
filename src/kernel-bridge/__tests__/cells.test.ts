import { DataFrame } from '../..';
import { parseCell } from '../../query/editing/magics';
import {
  MAGIC_OBJECT,
  literalQueries,
  sqlParts,
  sqlToTypeScript,
  toTypeScript
} from '../cells/translate';
import { joinLines } from '../cells/query-lines';
import { Variables } from '../cells/variables';

/** Run a translated cell, and give the magics that it called. */
async function callsOf(source) {
  const calls = [];
  const magics = new Proxy({}, { get: (_, method) => async parts => calls.push([method, parts]) });
  await new Function(MAGIC_OBJECT, `return (async () => {${source}\n})()`)(magics);
  return calls;
}
const lineOf = (text, part) => text.split('\n').findIndex(line => line.includes(part));

describe('translation', () => {
  test('line magics give a value, are shown, or are the result, and keep their lines', async () => {
    const code = 'const n = %lq a-"x"\n%lq b-${n + 1}\nconst after = 0;\n%lq c\n// done';
    const source = toTypeScript(code, parseCell(code));
    expect(await callsOf(source)).toEqual([
      ['value', [['a-"x"']]],
      ['show', [['b-', 2, '']]],
      ['result', [['c']]]
    ]);
    expect(lineOf(source, 'after')).toBe(2);
  });

  test('a query cell passes its lines, and binds its name', async () => {
    const code = '%%lq out\na-${1 + 1}\nb';
    const source = toTypeScript(code, parseCell(code));
    expect(await callsOf(`${source} ${MAGIC_OBJECT}.bound(out);`)).toEqual([
      ['result', [['a-', 2, ''], ['b']]],
      ['bound', 1]
    ]);
  });

  test('SQL keeps values apart from its text, and each on its line', async () => {
    const code = "%%lq_sql\nselect 'a'\nwhere x = ${'1; drop'}";
    const source = sqlToTypeScript(sqlParts(code, parseCell(code)), '');
    expect(await callsOf(source)).toEqual([['sql', ["select 'a'\nwhere x = ", '1; drop', '']]]);
    expect(lineOf(source, 'drop')).toBe(2);
    const quoted = "%%lq_sql\nselect '${x}'";
    expect(() => sqlParts(quoted, parseCell(quoted))).toThrow('stands outside quotes');
  });

  test.each([
    [['a/', '/b', '', 'c'], 'a/b/c'],
    [['a-~/', 'b'], 'a-~//b'],
    [['a-~~/', 'b'], 'a-~~/b']
  ])('the lines %j are %s', (lines, query) => expect(joinLines(lines)).toBe(query));

  test.each([
    [
      '// note\nlet x = %lq a\n%lq b',
      [
        { lines: ['a'], isShown: false, name: 'x', keyword: 'let' },
        { lines: ['b'], isShown: true }
      ]
    ],
    ['%%lq x\na\nb', [{ lines: ['a', 'b'], isShown: true, name: 'x', keyword: 'var' }]],
    ['%lq a-${n}', undefined],
    ['f();\n%lq a', undefined],
    ['%lq a\nf();', undefined]
  ])('%j skips the compiler only if it is all queries', (code, queries) =>
    expect(literalQueries(code, parseCell(code))).toEqual(queries)
  );
});

describe('variables', () => {
  test('a cell that fails early leaves the earlier values of what it never reached', () => {
    const variables = new Variables();
    variables.assign('old', 1);
    let reached = 2;
    const unreached = {
      get() {
        throw new ReferenceError();
      },
      set() {}
    };
    const end = variables.bind({
      old: unreached,
      never: unreached,
      reached: { get: () => reached, set: value => (reached = value) }
    });
    expect(variables.get('old')).toBe(1);
    end();
    variables.values.reached = 3;
    expect([{ ...variables.values }, reached]).toEqual([{ old: 1, reached: 3 }, 3]);
  });

  test('a version changes when the value may have, also through a function that names it', async () => {
    const variables = new Variables();
    const values = {
      rate: 1,
      list: [],
      frame: await DataFrame.from({ a: [1] }),
      inner: new Function('return rate + outer()'),
      outer: new Function('return inner()')
    };
    Object.entries(values).forEach(([name, value]) => variables.assign(name, value));
    function changedBy(change) {
      const names = [...Object.keys(values), 'later'];
      const before = names.map(name => variables.version(name));
      change();
      return names.filter((name, at) => variables.version(name) !== before[at]);
    }
    expect(changedBy(() => variables.codeHasRun())).toEqual(['list']);
    expect(changedBy(() => variables.assign('rate', 1))).toEqual([]);
    expect(changedBy(() => variables.assign('rate', 2))).toEqual(['rate', 'inner', 'outer']);
    expect(changedBy(() => variables.assign('later', undefined))).toEqual(['later']);
  });
});
