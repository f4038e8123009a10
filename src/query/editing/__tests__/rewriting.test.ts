import { withCellSteps } from '../cell-query';
import { splitSteps } from '../edit';
import { resultName, withReadOption } from '../reading';
import { shownText, urlText } from '../spelling';

test.each([
  ['from a.csv | head', 'dates=dmy', 'from a.csv dates=dmy | head'],
  ['from a.csv dates=mdy bad=skip', 'dates=dmy', 'from a.csv bad=skip dates=dmy'],
  ['from a.csv text=x', 'text=b-c d', 'from a.csv text=x text="b-c d"'],
  ['df_from a.csv tsv header 2', 'footer=1', 'df_from a.csv format=tsv header=2 footer=1'],
  ['from b.csv | join (from a.csv) k', 'bad=skip', 'from b.csv | join (from a.csv bad=skip) k'],
  ['from a.csv footer=9', 'header=5 footer=2', 'from a.csv header=5 footer=2'],
  ['from a.csv', 'text=1 b=2', 'from a.csv text="1 b=2"'],
  ['from b.csv', 'bad=skip', 'from b.csv']
])('%s takes the option %s for a.csv', (query, option, changed) =>
  expect(urlText(withReadOption(urlText(query), option, 'a.csv'))).toBe(urlText(changed))
);

test.each([
  ['from data/flights.csv.gz | head', 'flights'],
  ['from book.xlsx sheet="Q1: plan"', 'book-Q1_ plan'],
  ['from https://example.org/a/b.parquet?x=1', 'b'],
  ['var days | head', 'days'],
  ['-R/out/kinds.csv/-/dr', 'kinds'],
  ['from a.csv | top.json', 'top'],
  ['sql "select 1"', 'result']
])('the result of %s is named %s', (query, name) => expect(resultName(urlText(query))).toBe(name));

test.each([
  ['%%lq days\nfrom a.csv # mine', '%%lq days\nfrom a.csv # mine\nsort x'],
  ['let n = 1;\n%lq from a.csv // mine', 'let n = 1;\n%lq from a.csv | sort x // mine'],
  ['%lq from a.csv\n%lq from a.csv', undefined],
  ['%lq from ${file}', undefined],
  ['%%lq\nfrom b.csv', undefined],
  ['await days.head()', undefined]
])('the cell %j is updated to %j', (source, updated) =>
  expect(withCellSteps(source, 'from-a.csv', ['from-a.csv', 'sort-x'])).toBe(updated)
);

test('a value that looks like an expression goes into a cell as text', () => {
  const steps = splitSteps('from a.csv | eq x "${y}"');
  expect(shownText(steps[1])).toContain('${');
  for (const source of ['%lq from a.csv', '%%lq\nfrom a.csv'])
    expect(withCellSteps(source, 'from-a.csv', steps)).not.toContain('${');
});
