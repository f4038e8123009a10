import { parse } from '../../..';
import { inputOf } from '../../../plan/walk';
import * as database from '../../database';
import { table } from './table';

const survey = table('id,team,q1,q2\n1,x,1,\n2,x,3,4\n3,y,,6\n');
const warningsOf = (space, steps) => space.warnings(`from t.csv | ${steps}`);
const errorOf = (space, steps) => space.frame(steps).then(null, error => error);
/** The text that an error points at. */
const placeOf = ({ query, position }) => query.substr(position.offset, position.length);

describe('several formulas in derive', () => {
  test.each([
    ['a = id + 1, b = a * max(id, 2) | select a b', 'a,b|2,4|3,6|4,12'],
    ['n = count(), top = max(id) by team | select n top', 'n,top|2,2|2,2|1,3'],
    ['id = id * 10, was = id, id = 0 | select id was', 'id,was|0,10|0,20|0,30'],
    ['old = id, id = -id | select id old', 'id,old|-1,1|-2,2|-3,3'],
    ['s = cumsum(id), r = s / sum(s) by team | select r', 'r|0.25|0.75|1.0'],
    [
      "team = 'all', n = count() + length(team) by team | select team n",
      'team,n|all,5|all,5|all,4'
    ],
    ['a = id = 1, "b, c" = not a | drop id:q2', 'a,"b, c"|true,false|false,true|false,true'],
    [`o = '{"k": 7}', k = o.k + id | select k`, 'k|8|9|10'],
    ['each = id, b = each * 2 | select each b', 'each,b|1,2|2,4|3,6'],
    ['"each day" = id | select "each day"', 'each day|1|2|3']
  ])('%s', async (steps, rows) => expect(await survey.rows(`derive ${steps}`)).toBe(rows));

  test('a formula after the keys gets a warning', async () => {
    expect(await warningsOf(survey, 'derive s = sum(id) by team, b = id * 2')).toMatch(
      /"b" comes after by/
    );
    expect(await warningsOf(survey, 'derive s = sum(id) by odd = id % 2, team')).toBe('');
  });
});

describe('each', () => {
  test.each([
    ['derive each q1:q2 = coalesce(_, 0), t = q1 + q2 | drop id team', 'q1,q2,t|1,0,1|3,4,7|0,6,6'],
    ['derive each q* as _twice = _ * 2 | head 1', 'id,team,q1,q2,q1_twice,q2_twice|1,x,1,,2,'],
    ['derive each id, q1 as " %" = _ * 100 | select *% | head 1', 'id %,q1 %|100,100'],
    ['derive each id q1 = _ + id | select id q1', 'id,q1|2,2|4,5|6,'],
    ['derive t = id * 2, each @number = -_ | head 1', 'id,team,q1,q2,t|-1,x,-1,,-2'],
    ['derive each * = max(_) by team', 'id,team,q1,q2|2,x,3,4|2,x,3,4|3,y,,6'],
    ['derive each id q2 = rank(desc(_ - mean(_))) | select id q2', 'id,q2|3,|2,2|1,1'],
    ['derive each @time = year(_) | head 1', 'id,team,q1,q2|1,x,1,'],
    [
      'drop id | summarize n = count(), each @number = mean(_) by team',
      'team,n,q1,q2|x,2,2.0,4.0|y,1,,6.0'
    ],
    ['summarize each * = count(_) by k = team', 'k,id,q1,q2|x,2,2,1|y,1,0,1'],
    [
      'summarize each q* as _lo = min(_), each q* as _hi = max(_), d = q1_hi - q1_lo',
      'q1_lo,q2_lo,q1_hi,q2_hi,d|1,4,3,6,2'
    ],
    ['summarize each id q1 = mode(_) + first(_)', 'id,q1|2,2'],
    ['summarize each = count(), each * 2, b = 1', 'each,each * 2,b|3,6,1'],
    ['head 0 | summarize each q1,q2 = sum(_)', 'q1,q2|0,0']
  ])('%s', async (steps, rows) => expect(await survey.rows(steps)).toBe(rows));

  test('takes any names', async () => {
    const odd = table('_,2020,"a, b",größe,as,in\n1,2,3,4,5,6\n');
    expect(await odd.rows('derive each 2020 "a, b", größe = _ * 10 + "_"')).toMatch(
      /\|1,21,31,41,5,6$/
    );
    expect(await odd.rows('derive each in "as" _ = -_')).toMatch(/\|-1,2,3,4,-5,-6$/);
  });

  test('columns with no values take the type that the formula needs', async () => {
    const sparse = table('a,b,c,d,e,f\n1,,,,,\n2,,,,,\n');
    expect(await sparse.rows('derive each * = lag(_) + 1')).toBe('a,b,c,d,e,f|,,,,,|2,,,,,');
    expect(await sparse.rows('derive each a:c = coalesce(_, 5), f = a + c | select f')).toBe(
      'f|6|7'
    );
    expect(await sparse.rows('summarize each a:c = mean(_)')).toBe('a,b,c|1.5,,');
  });

  test.each([
    ['derive each * = _ * 2', '_ * 2', /^For "team": Arithmetic needs numbers/],
    ['derive each team = upper(_) + 1', 'upper(_) + 1', /^For "team": /],
    ['summarize each * = mean(_)', 'mean(_)', /^For "team": A mean needs numbers/],
    ['summarize each q1 = _', '_', /^For "q1": q1 has a value for each row/],
    ['derive each q1 q3 = _', 'q3', /^No column "q3"/],
    ['derive each @numbers = _', '@numbers', /Did you mean "@number"/],
    ['derive each q1 as = _', '=', /^Expected a suffix/],
    ['summarize each q1 = min(_), each q1 = max(_)', 'max(_)', /Add a suffix/],
    ['summarize n = count() by @text', '@', /goes after each/],
    ['derive a = _', '_', /only after each/],
    ['derive a = 1,000', ',', /no commas/],
    ['derive a = 1, id + 1', ',', /^Expected NAME = FORMULA/],
    ['derive a = sum(id) by team, b = max(id) by team', 'by', /the keys come last/]
  ])('%s is refused', async (steps, place, reason) => {
    const error = await errorOf(survey, steps);
    expect([placeOf(error), error.reason]).toEqual([place, expect.stringMatching(reason)]);
  });

  test('a warning names its column', async () => {
    const texts = table('a,b,c\n1,x,z\nn.d.,y,2\n');
    expect((await warningsOf(texts, 'derive each a c = float(trim(_))')).split('\n')).toEqual([
      expect.stringMatching(/^For "a": 1 value.* such as "n.d."/),
      expect.stringMatching(/^For "c": 1 value.* such as "z"/)
    ]);
  });

  test.each(['each q1:q2 as _x = _ - 1, t = q1 / 2 by team', 'each = 1', '"each q" = 1'])(
    'derive %s has both forms',
    async text => {
      const plain = `from t.csv | derive ${text}`;
      const url = parse(plain).encode();
      expect(parse(url).format()).toBe(plain);
      expect(await survey.text(url)).toBe(await survey.text(plain));
    }
  );
});

describe('a list of columns', () => {
  const mixed = table(
    'n,s,d,b,"x,","p,q",t\n2,a,2024-01-02,true,1,u,09:30\n1,a,2024-01-01,false,1,v,10:00\n'
  );
  test.each([
    ['select @number', 'n,"x,"'],
    ['select @text, @time @boolean', 's,"p,q",d,b'],
    ['select s, n', 's,n'],
    ['select s,n , b', 's,n,b'],
    ['select x, p,q, n', '"x,","p,q",n'],
    ['select n:s, *q,', 'n,s,"p,q"'],
    ['rename s @time | select @time', '@time'],
    ['select n s | drop @time', 'n,s'],
    ['select n s x, | rename n a, x, y , b=s', 'a,b,y'],
    ['select n s | rename a=n, s b,', 'a,"b,"'],
    ['count @text, b', 's,"p,q",b,count'],
    ['groupby_sum n @number', '"x,",n'],
    ['pivot s n sum @text', '"p,q",a'],
    ['select n s d | unpivot @text, d', 's,d,variable,value'],
    ['select n:d | join (| select n s) n, @text', 'n,s,d'],
    ['select n:d | join (| select n s) n=n, s=s', 'n,s,d']
  ])('%s', async (steps, header) => expect((await mixed.rows(steps)).split('|')[0]).toBe(header));

  test.each([
    ['sort team desc, id desc', '3|2|1'],
    ['sort q* desc', '2|1|3'],
    ['distinct @text', '1|3'],
    ['not_missing @number', '2'],
    ['missing q1, q2', '1|3']
  ])('%s', async (steps, ids) =>
    expect(await survey.rows(`${steps} | select id`)).toBe(`id|${ids}`)
  );

  test.each(['select', 'distinct', 'count', 'sort', 'unpivot', 'join (| head)'])(
    '%s does not take a kind with no columns for an empty list',
    step => expect(survey.frame(`${step} @time`)).rejects.toThrow('No column fits "@time"')
  );
});

describe('converting several columns', () => {
  const raw = table(
    'a;b;c;d;e;comma\n$1.5;2,5 kg;3;31.01.x24;01.02.x24;$1\nsoon;1.000,5 kg;4;;later;$2\n'
  );
  test.each([
    ['to_number a, b c | select a:c', 'a,b,c|1.5,2.5,3|,1000.5,4'],
    ['to_number decimal=comma a:b | select a b', 'a,b|,2.5|,1000.5'],
    ['to_number a b comma, | select comma', 'comma|1.0|2.0'],
    ['to_number b comma | select b comma', 'b,comma|2.5,$1|1000.5,$2'],
    ['to_date d e format=%d.%m.x%y | select d e', 'd,e|2024-01-31,2024-02-01|,'],
    ['to_date d %d.%m.x%y e | select d e', 'd,e|2024-01-31,2024-02-01|,'],
    ['head 0 | to_number a b | summarize s = sum(a + b)', 's|0.0'],
    ['to_text @number a | select @text | head 0', 'a,b,c,d,e,comma']
  ])('%s', async (steps, rows) => expect(await raw.rows(steps)).toBe(rows));

  test('each column has its own spelling of dates', async () => {
    const dates = table(
      'a,b,c,d,e,f\n31.01.24,01.31.24,Mai 2021,2021Q2,,01.02.24\n01.02.24,01.02.24,?,,,03.04.24\n'
    );
    const steps = 'from t.csv text=* | to_date';
    expect(await dates.text(`${steps} a:e | drop f`)).toBe(
      'a,b,c,d,e\n2024-01-31,2024-01-31,2021-05-01,2021-04-01,\n2024-02-01,2024-01-02,,,\n'
    );
    await expect(dates.text(`${steps} *`)).rejects.toThrow(/dates of "f", .* more than one way/);
  });

  test('released calls by name', async () => {
    const by = async (step, extras) =>
      (await raw.engine.evaluate(`from t.csv | ${step}`, { extras })).get().rows();
    expect((await by('to_number', { column: 'a', decimal: 'comma' }))[0].a).toBeNull();
    expect((await by('to_date d', { format: '%d.%m.x%y' }))[0].d).toEqual(new Date('2024-01-31'));
  });

  test('each column has its own warning', async () =>
    expect(await warningsOf(raw, 'select a c e | to_number a c e')).toMatch(
      /1 value\(s\) of "a" .* "soon"\.\n2 value\(s\) of "e"/
    ));

  test.each([
    ['to_number a b decimal=dot', 'decimal=dot', /must be point or comma.* Usage: to_number COL/],
    ['to_number a b format=%Y', 'format=%Y', /no option "format"/],
    ['to_date d dd.mm.yy', 'dd.mm.yy', /is no column, and no format/],
    ['to_date d %Y format=%y', 'format=%y', /given twice/],
    ['to_date format=%Y', 'format=%Y', /Name the columns/],
    ['to_text a zz', 'zz', /No column "zz"/]
  ])('%s is refused', async (steps, place, reason) => {
    const error = await errorOf(raw, steps);
    expect([placeOf(error), error.reason]).toEqual([place, expect.stringMatching(reason)]);
  });
});

describe('the work does not grow with the columns', () => {
  const line = cell => Array.from({ length: 40 }, (_, index) => cell(index)).join();
  const wide = table([line(at => `c${at}`), line(at => `#${at}`), line(() => 'x')].join('\n'));
  const depthOf = plan => (plan ? 1 + depthOf(inputOf(plan)) : 0);
  afterEach(() => jest.restoreAllMocks());

  test.each([
    "derive each LIST = float(replace_regex(_, '#', '')) + if(_ > 1, 1, 0)",
    'derive each LIST = rank(length(_) - mean(length(_)))',
    'summarize each LIST = sum(int(_))',
    'to_number LIST',
    'to_date LIST format=%b%Y',
    "derive each LIST = 'Mai 20' || (10 + length(_)) | to_date LIST"
  ])('%s', async step => {
    await wide.frame();
    const statements = jest.spyOn(database, 'execute');
    const costOf = async list => {
      statements.mockClear();
      const { plan } = await wide.frame(step.replaceAll('LIST', list));
      return [statements.mock.calls.length, depthOf(plan)];
    };
    expect(await costOf('*')).toEqual(await costOf('c0 c1'));
  });

  test('a wide statement skips a slow optimizer, and leaves the others as they were', async () => {
    const setting = "SELECT current_setting('disabled_optimizers')";
    const long = `${setting} AS c700 -- ${'x'.repeat(100_000)}`;
    const before = await database.execute(setting);
    expect(String(await database.execute(long))).toMatch(/common_subexpressions/);
    expect(String(await database.execute(long))).toMatch(/join_filter_pushdown/);
    await expect(database.execute(`NO ${long}`)).rejects.toThrow();
    expect(await database.execute(setting)).toEqual(before);
  });

  test('nor do the warnings', async () => {
    const warnings = (await warningsOf(wide, 'derive each * = int(_)')).split('\n');
    expect(warnings).toHaveLength(21);
    expect(warnings.at(-1)).toMatch(/^There are 20 more warning\(s\) like this, for "c20", /);
  });
});
