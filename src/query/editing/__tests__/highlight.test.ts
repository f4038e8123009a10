import { queryTokens } from '../highlight';

test.each([
  ['derive each a:b, @text as _x = _ + c', 'each @ text as _'],
  ['summarize n = count(), each * = max(_) by k', 'each _ by'],
  ['derive each = _ + 1', ''],
  ['select @number @home', '@number']
])('the keywords of %s', (text, keywords) => {
  const found = queryTokens(text).filter(({ kind }) => kind === 'keyword');
  expect(found.map(({ start, end }) => text.slice(start, end)).join(' ')).toBe(keywords);
});
