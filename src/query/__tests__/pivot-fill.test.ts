import { fillWord, splitFill } from '../pivot-fill';

test.each([
  [[], { keys: [] }],
  [['year', fillWord('0')], { keys: ['year'], fill: '0' }],
  [[fillWord('')], { keys: [], fill: '' }],
  [['fill=0', 'year'], { keys: ['fill=0', 'year'] }],
  [['fill=column'], { keys: ['fill=column'] }]
])('the words %j give %j', (words, expected) => {
  expect(splitFill(words, name => name === 'fill=column')).toEqual(expected);
});
