import { DataFrame } from '../..';
import { parseCell } from '../../query/editing/magics';
import {
  MAGIC_OBJECT,
  literalQueries,
  sqlParts,
  sqlToTypeScript,
  toTypeScript
} from '../cells/translate';
import { prepareCell } from '../cells/kernel-lines';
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

  test('a version stays only while the value can be shown to be the same', async () => {
    const variables = new Variables();
    const values = {
      rate: 1,
      list: [{ at: new Date(0) }],
      frame: await DataFrame.from({ a: [1] }),
      instance: new (class {})(),
      closure: () => 1
    };
    Object.entries(values).forEach(([name, value]) => variables.assign(name, value));
    function changedBy(change) {
      const names = [...Object.keys(values), 'later'];
      const before = names.map(name => variables.version(name));
      change();
      return names.filter((name, at) => variables.version(name) !== before[at]);
    }
    const always = ['instance', 'closure'];
    expect(changedBy(() => variables.assign('rate', 1))).toEqual(always);
    expect(changedBy(() => variables.assign('rate', 2))).toEqual(['rate', ...always]);
    expect(changedBy(() => values.list[0].at.setTime(1))).toEqual(['list', ...always]);
    expect(changedBy(() => variables.assign('later', undefined))).toEqual([...always, 'later']);
  });

  test('a function follows the variables that it names, also through another', () => {
    const variables = new Variables();
    variables.assign('rates', { vat: 1 });
    variables.assign('inner', new Function('return rates.vat + inner()'));
    const version = () => variables.versionOfClosure(new Function('return inner()'));
    const before = version();
    expect(version()).toBe(before);
    variables.values.rates.vat = 2;
    expect(version()).not.toBe(before);
  });
});

describe('shell lines', () => {
  const prepare = code => prepareCell(code, name => ['done', 'cat'].includes(name));

  test.each([
    '!ls',
    '!ls -l /*',
    '!cat a.csv',
    "!echo it's",
    '!./run.sh',
    '! git status',
    '%npm ls'
  ])('%s is a command', line => expect(prepare(line).leading).toEqual([line]));

  test.each([
    '!done',
    '!done && go()',
    '!!done',
    '!true',
    '!(1 > 2)',
    '![].length',
    '!/a/.test(text)',
    '!isNaN(1)',
    '!await go()',
    'const ls = 1;\n!ls',
    'function f(x) {\n  return 1 &&\n    !x;\n}',
    'go(\n!flga)',
    '/*\n!ls\n*/'
  ])('%j is TypeScript', code => expect(prepare(code)).toEqual({ leading: [], code, timed: [] }));

  test('a later command keeps its line, and takes only our values', async () => {
    const { code } = prepare('const n = 2; // then,\n!echo ${n + 1} ${HOME}\nconst after = 0');
    expect(await callsOf(code)).toEqual([['shell', ['!echo ', 3, ' ${HOME}']]]);
    expect(lineOf(code, 'after')).toBe(2);
  });
});
