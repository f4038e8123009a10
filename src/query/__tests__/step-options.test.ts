import { splitOptions } from '../step-options';

test.each([
  [['year', 'fill=0'], ['year'], [['fill', '0']]],
  [['fill=', 'year'], ['year'], [['fill', '']]],
  [['regex=a=b'], [], [['regex', 'a=b']]],
  [['fill=column', '=', 'x>=1'], ['fill=column', '=', 'x>=1'], []]
])('%j', (given, words, options) =>
  expect(splitOptions(given, name => name === 'fill=column')).toEqual({ words, options })
);
