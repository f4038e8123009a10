import { joinSteps, splitSteps } from '../edit';
import { amongValues, boundsIn, conditionsOn, filtering, filtersOf } from '../filters';
import { replacing, searching, withinBounds } from '../filters';
import { shownText } from '../spelling';
import { moving, sortKeysOf, togglingSort } from '../table-steps';

const stepsOf = text => splitSteps(`from a.csv | ${text}`);
const after = (text, change) => shownText(joinSteps(change(stepsOf(text)))).slice(13);

test('a filter is changed where it stands, under the name that the column had there', () => {
  const text = 'geq x 1 | lt x 2 | sort y | rename x z';
  expect(filtersOf(stepsOf(text)).map(({ column, steps }) => [column, steps.length])).toEqual([
    ['z', 2]
  ]);
  const bounds = boundsIn(conditionsOn(stepsOf(text), 'z'));
  expect(after(text, filtering('z', withinBounds({ ...bounds, low: '-5' })))).toBe(
    'geq x -5 | lt x 2 | sort y | rename x z'
  );
  expect(after(text, filtering('z', []))).toBe('sort y | rename x z');
});

test.each(['eq x 1 | head 5', 'eq x 1 | count x', 'eq x 1 | derive x = x + 1', 'eq x 1 y 2'])(
  'a filter on other rows or values stays: %s',
  text => expect(after(text, filtering('x', [['eq', '2']]))).toBe(`${text} | eq x 2`)
);

test('a chip clears its own step, even if the steps have moved since it was drawn', () => {
  const [, second] = filtersOf(stepsOf('eq x 1 | filter y > z | search q'));
  expect(after('filter y > z | search q', replacing([second]))).toBe('search q');
  expect(after('search q | sort x', searching('a b'))).toBe('search "a b" | sort x');
  expect(after('sort x', filtering('t', amongValues([''])))).toBe(
    'sort x | eq t "" | not_missing t'
  );
});

test('sort keys outlast later steps, and Shift adds, reverses and removes one', () => {
  expect(sortKeysOf(stepsOf('sort a desc b c | eq x 1 | rename k=a | drop b | head 9'))).toEqual([
    { column: 'k', descending: true }
  ]);
  expect(sortKeysOf(stepsOf('sort a | count a'))).toEqual([]);
  expect(after('sort a | eq x 1', togglingSort('b', true))).toBe('eq x 1 | sort a b');
  expect(after('sort a b', togglingSort('a', true))).toBe('sort a desc b');
  expect(after('sort a desc b', togglingSort('a', true))).toBe('sort b');
  expect(after('sort a', togglingSort('desc', true))).toBe('sort a asc desc');
  expect(after('sort a | head 5', togglingSort('a', false))).toBe('sort a | head 5 | sort a desc');
});

test.each([
  ['derive x = 1, b = 2', ['a']],
  ['derive each c, b = _ + 1', ['a']],
  ['derive each * as _x = _, c = b', ['a', 'b']],
  ['derive each @number = -_', []],
  ['to_number c b', ['a']],
  ['to_date c format=%H:%M', ['a', 'b']]
])('after %s, a sort by a and b holds for %j', (step, columns) => {
  expect(sortKeysOf(stepsOf(`sort a desc, b | ${step}`)).map(key => key.column)).toEqual(columns);
});

test.each([
  ['abcdefg', 5, 0, 'f *'],
  ['abcdefg', 6, 4, 'a:d g *'],
  ['abcdefg', 1, 5, 'a c:f *'],
  ['a*c', 0, 1, '* a c']
])('among %s, column %i moves to %i', (names, from, to, words) => {
  expect(after('head', moving([...names], from, to))).toBe(`head | select ${words}`);
});
