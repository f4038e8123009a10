import { dataset, Records } from '../..';
import { workspace } from '../../__tests__/workspace';
import { parseCell } from '../../query/editing/magics';
import { Variables } from '../cells/variables';
import { QueryHelp } from '../completion/query-help';
import { completeSql } from '../completion/sql-help';

const { engine } = workspace({
  'a.csv': 'town,Cost Total,order\nNew York,1,1\nOslo,2,2\nOslo,3,3\n',
  'sub/b-1.csv': 'n\n1\n',
  'sub/.hidden': ''
});
engine.host = new Variables();
engine.host.assign('prices', [{ amount: 1 }]);
engine.host.assign('pi', 3);
dataset(engine).addServer('crm', new Records({ users: [{ id: 1, name: 'a' }] }));

// Completion gives up after some seconds, which a busy machine can take.
beforeAll(() =>
  jest.spyOn(AbortSignal, 'timeout').mockImplementation(() => new AbortController().signal)
);
afterAll(() => jest.restoreAllMocks());

/** The text with each suggestion in place of what it replaces. "|" marks the cursor. */
async function completions(marked, complete) {
  const text = marked.replace('|', '');
  const { span, suggestions } = await complete(text, marked.indexOf('|'));
  return suggestions.map(item => text.slice(0, span.start) + item.text + text.slice(span.end));
}

describe('queries', () => {
  const help = new QueryHelp(engine);
  const complete = marked => completions(marked, (query, offset) => help.complete(query, offset));

  test.each([
    ['df_fr|', ['df_from']],
    ['root_k|', []],
    ['from-a.csv/recode-town-Os|', ['from-a.csv/recode-town-Oslo']],
    ['from a.csv\nseparate town reg|', ['from a.csv\nseparate town regex=']],
    ['from a.csv\ncount town sort=y|', ['from a.csv\ncount town sort=yes']],
    ['from a.csv\ncount town mis|', ['from a.csv\ncount town missing=']],
    ['from a.csv\nsort town desc order=|', ['from a.csv\nsort town desc order=natural']],
    ['from a.csv\npivot town order fir|', ['from a.csv\npivot town order first']],
    ['from a.csv\npivot order order tow|', ['from a.csv\npivot order order town']],
    ['from a.csv\npivot town order totals=y|', ['from a.csv\npivot town order totals=yes']],
    [
      'from a.csv\nasof_join (from a.csv) order wi|',
      ['from a.csv\nasof_join (from a.csv) order within=']
    ],
    ['ns-meta/root_k|', ['ns-meta/root_key']],
    ['df_from-su|', ['df_from-sub~I']],
    ['df_from-sub~I|', ['df_from-sub~Ib~_1.csv']],
    ['var-pr|', ['var-prices']],
    ['table_from-crm-|', ['table_from-crm-users']],
    ['-R/sub/b|', ['-R/sub/b-1.csv']],
    ['df_from-absent.csv/select-|', []]
  ])('%s', async (marked, expected) => expect(await complete(marked)).toEqual(expected));

  test.each([
    ['select-to|/count', ['select-town/count', 'select-Cost~.Total/count']],
    ['rename-town-city/select-ci|', ['rename-town-city/select-city']],
    ['eq-order-1-town-|', ['eq-order-1-town-Oslo', 'eq-order-1-town-New~.York']],
    ['plotly_chart-hist|', ['plotly_chart-histogram']],
    ['plotly_chart-xy-town-ord|', ['plotly_chart-xy-town-order']]
  ])('a table, then %s', async (marked, expected) =>
    expect(await complete(`df_from-a.csv/${marked}`)).toEqual(
      expected.map(rest => `df_from-a.csv/${rest}`)
    )
  );

  test('a command with effects is not run to find its columns', async () => {
    const run = jest.fn(() => [{ a: 1 }]);
    engine.firstCommand(() => run(), { name: 'send', volatile: true });
    expect([await complete('send/to_df/select-|'), run.mock.calls]).toEqual([[], []]);
  });

  test('help is for the command under the cursor', async () => {
    expect(await help.describe('var-a/head_df-3/nope', 8)).toMatch(
      /^head_df.*The first rows.*count: int = 50.*Example: /s
    );
    expect(await help.describe('var-a/head_df-3/nope', 18)).toBeUndefined();
  });
});

describe('SQL', () => {
  test.each([
    ['from p|', ['from prices']],
    ['from crm.u|', ['from crm.users']],
    ['from prices join us|', ['from prices join users']],
    ["from 'sub/|'", ["from 'sub/b-1.csv'"]],
    ["select cos| from 'a.csv'", [`select "Cost Total" from 'a.csv'`]],
    ["select a.o| from 'a.csv' a", [`select a."order" from 'a.csv' a`]],
    [
      'select u.| from prices p, crm.users u',
      ['id', 'name'].map(name => `select u.${name} from prices p, crm.users u`)
    ],
    ['from prices wher|', ['from prices where']],
    ["from prices where a = 'am|'", []],
    ['from prices -- am|', []]
  ])('%s', async (marked, expected) => {
    const found = await completions(`%%lq_sql\n${marked}`, (code, offset) =>
      completeSql(engine, code, parseCell(code).pieces, offset)
    );
    expect(found).toEqual(expected.map(sql => `%%lq_sql\n${sql}`));
  });
});
