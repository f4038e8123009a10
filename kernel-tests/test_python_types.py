"""Tables keep their types on the way to the engine and back."""

from python_kernel import TABLE, PythonTest

FRAMES = """
import datetime as dt, decimal, pandas as pd, polars as pl
times = pd.to_datetime(['2024-03-31 00:30:00.000001', None, '1969-12-31 23:00:00.000000'])
df = pd.DataFrame({
    'n': [1, 2, 3],
    'N': pd.array([2**60 + 1, None, -1], 'Int64'),
    'full': pd.array([1, 2, 3], 'Int16'),
    'unsigned': pd.Series([2**64 - 1, 0, 1], dtype='uint64'),
    'x': [0.1 + 0.2, None, float('inf')],
    'single': pd.Series([0.1, 2, 3], dtype='float32'),
    'flag': pd.array([True, None, False]),
    'a "text"': ['007', None, 'é\\n'],
    'naive': times.as_unit('ns') + pd.Timedelta(1, 'ns'),
    'zoned': times.tz_localize('Europe/Prague'),
    'took': pd.to_timedelta(['-1 days 2:00:00.5', None, '100 days']),
    'day': [dt.date(2024, 2, 29), None, dt.date(1900, 1, 1)],
    'clock': [dt.time(9, 5, 0, 250000), None, dt.time(0)],
    'price': [decimal.Decimal('12345678901234567.89'), None, decimal.Decimal('-0.10')],
    'size': pd.Categorical(['S', None, 'L'], ['S', 'M', 'L'], ordered=True),
    'tags': [[1, None], None, []],
    'place': [{'city': 'Oslo', 'zip': 1}, None, {'city': None, 'zip': 2}],
})
def back(name):
    return evaluate(f'var {name} | sort n')
"""


class Pandas:
    def test_pandas(self):
        self.run_cell("""
            got = back('df').to_pandas()
            pd.testing.assert_frame_equal(got, df, check_exact=True)
            for column in got: got.loc[0, column] = got.loc[2, column] if column not in ('tags', 'place') else None
            empty = df.iloc[:0]
            assert list(back('empty').to_pandas()) == list(df)
        """)

    def test_the_engine_knows_what_the_values_mean(self):
        query = "%lq var df | filter took > '1:00:00' and clock < '8:00' | derive h = hour(zoned) | select h size"
        self.assertEqual(self.rows(query), [["23", "L"]])

    def test_an_index_is_a_column_unless_it_only_numbers_rows(self):
        self.run_cell("""
            named, unnamed = df[['n', 'x']].set_index('n'), df[['n']].iloc[[2, 0]]
            grouped = df.groupby(['n', 'full'])['x'].sum()
            columns = [evaluate(f'var {name}').columns for name in ('named', 'unnamed', 'grouped')]
            assert columns == [['n', 'x'], ['n'], ['n', 'full', 'x']], columns
        """)

    def test_ordered_categories_compare_in_their_order(self):
        self.assertEqual(self.rows("%lq var df | filter size > 'M' | select size"), [["L"]])
        self.assertEqual(self.rows("%lq var df | sort size | select size"), [["S"], ["L"], [None]])

    def test_a_files_dates_suit_pandas_and_stay_dates(self):
        (self.root / "days.csv").write_text("day,n\n2024-02-29,1\n,2\n")
        self.run_cell("days = evaluate('from days.csv').to_pandas(); assert days['day'].dt.month[0] == 2")
        self.assertEqual(self.rows("%lq var days"), [["2024-02-29", "1"], [None, "2"]])

    def test_bins_are_their_labels(self):
        self.run_cell("""
            binned = pd.DataFrame({'n': pd.cut([1, 5], [0, 2, 8])})
            assert back('binned').to_pandas()['n'].cat.categories.tolist() == ['(0, 2]', '(2, 8]']
        """)

    def test_a_mixed_column_is_text_with_a_warning(self):
        table = self.data("mixed = pd.DataFrame({0: [1, 'a', None]})\n%lq var mixed")[TABLE]
        self.assertEqual(table["rows"], [["1"], ["a"], [None]])
        self.assertIn("read as text", table["warnings"][0])

    def test_text_of_a_file_arrives_as_what_it_means(self):
        (self.root / "b.jsonl").write_text(
            '{"at": "2024-01-01T12:00:00+01:00", "took": "36:05:00", "clock": "9:05", "l": [1]}\n'
        )
        self.run_cell("""
            got = evaluate('from b.jsonl').to_pandas().iloc[0].tolist()
            assert got == [pd.Timestamp('2024-01-01 11:00Z'), pd.Timedelta('36:05:00'), dt.time(9, 5), [1]], got
            assert evaluate('var df | summarize t = sum(n)').to_pandas()['t'].dtype == 'int64'
        """)

    def test_polars(self):
        self.run_cell("""
            frame = pl.DataFrame({
                'n': pl.Series([1, 2], dtype=pl.UInt8),
                'zoned': pl.Series([dt.datetime(2024, 1, 1), None], dtype=pl.Datetime('ns')).dt.replace_time_zone('Asia/Tokyo'),
                'naive': pl.Series([dt.datetime(2024, 1, 1), None], dtype=pl.Datetime('ms')),
                'took': [dt.timedelta(days=-1), None],
                'clock': [dt.time(9, 5), None],
                'price': pl.Series([decimal.Decimal('1.10'), None], dtype=pl.Decimal(10, 2)),
                'size': pl.Series(['S', None], dtype=pl.Enum(['S', 'M'])),
                'kind': pl.Series(['a', 'b'], dtype=pl.Categorical),
                'tags': [['a'], None],
                'place': [{'city': 'Oslo'}, None],
                'raw': [b'\\\\0', None],
            })
            lazy = frame.lazy()
            for got in (back('frame').to_polars(), back('lazy').to_polars()):
                assert got.schema == frame.schema, got.schema
                assert got.to_dicts() == frame.to_dicts(), got
            assert pl.DataFrame(back('frame')).shape == frame.shape
        """)


class WithArrow(Pandas, PythonTest):
    prelude = FRAMES

    def test_arrow(self):
        self.run_cell("""
            import pyarrow as pa
            table = pa.Table.from_pandas(df).replace_schema_metadata()
            got = pa.table(back('table'))
            for name in table.column_names:
                assert got[name].equals(table[name]), (name, got[name].type, table[name].type)
            backed = table.select(['n', 'N', 'tags', 'took']).to_pandas(types_mapper=pd.ArrowDtype)
            pd.testing.assert_frame_equal(back('backed').to_pandas(), backed)
        """)


class WithoutArrow(Pandas, PythonTest):
    prelude = f"import sys; sys.modules['pyarrow'] = None\n{FRAMES}"

    def test_a_missing_library_is_named(self):
        self.assertIn("%pip install pyarrow", self.failure("back('df').to_arrow()"))
