import { workspace } from '../../__tests__/workspace';

const { text } = workspace({ 'a.csv': 'a,b\n1,x\n', 'd/a.csv': 'a\n1\n' });

test.each([
  'from a.csv names=a names=b',
  'from a.csv header=1 text=a header=none',
  'from a.csv format=csv format=tsv',
  'from d table=a table=a',
  'df_from a.csv format=csv header 1 header=2',
  'df_from-a.csv--header-1-header-2',
  'from a.csv | append_df a.csv csv bad=skip bad error',
  '-R/a.csv/-/dr-dataframe-csv-dates-dmy-dates-mdy',
  'from a.csv | chart bar b a title=x title=y',
  "sql select * from read_csv('a.csv', header = true, header = false)",
  "sql select * from read_csv('a.csv', delim = ',', sep = ';')",
  "sql select * from read_csv('a.csv', names = ['x'], column_names = ['y'])"
])('%s is refused', query => expect(text(query)).rejects.toThrow('twice'));

test('text and missing may repeat, and a value may be the name of an option', async () =>
  expect(await text('from a.csv text=a text=b missing=header missing=x header=1')).toBe(
    'a,b\n1,\n'
  ));
