"""Tables written for the engine, and read back from the same file as if a query had kept them."""

import datetime as dt
import pathlib
import tempfile
import unittest
from decimal import Decimal
from unittest import mock

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from jupyterlab_liquer import LiquerError, tables
from jupyterlab_liquer.tables import arrow, json_lines
from jupyterlab_liquer.tables import polars as polars_tables
from jupyterlab_liquer.tables.pandas import columns_of

SIZES = ["small", "large"]


class TableTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = str(pathlib.Path(folder.name, "table"))

    def send(self, table):
        return tables.outgoing(table).send(self.file)

    def reply(self, read, sent, **columns):
        """Read a result with these columns, from a query that started with the table `sent`."""
        pq.write_table(pa.table(columns), self.file)
        return read(self.file, [{"name": name} for name in columns], tables.outgoing(sent).traits)


class Sending(TableTest):
    def test_a_subclass_is_a_table_and_a_namesake_is_not(self):
        self.assertEqual(tables.library_of(type("Geo", (pd.DataFrame,), {})), "pandas")
        self.assertIsNone(tables.library_of(type("DataFrame", (), {})))

    def test_the_file_has_numbered_columns_and_the_message_their_names(self):
        for make in (pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch):
            with self.subTest(make):
                self.assertEqual(self.send(make({"a": [1], "A": ["x"]}))["names"], ["a", "A"])
                self.assertEqual(pq.read_table(self.file).to_pylist(), [{"c0": 1, "c1": "x"}])

    def test_a_version_follows_names_values_and_types(self):
        for make in (pd.DataFrame, pl.DataFrame, pa.table):
            data = [{"a": [1]}, {"a": [1]}, {"b": [1]}, {"a": [2]}, {"a": [1.0]}]
            versions = [tables.outgoing(make(each)).version() for each in data]
            self.assertEqual([versions.index(each) for each in versions], [0, 0, 2, 3, 4], make)

    def test_an_index_becomes_columns_unless_it_only_numbers_the_rows(self):
        frame = pd.DataFrame({"shop": ["A", "B"], "n": [1, 2]})
        for table, names in [
            (frame.tail(1), ["shop", "n"]),
            (frame.set_index("n"), ["n", "shop"]),
            (frame.set_index("n", drop=False), ["shop", "n"]),
            (frame.groupby("shop").agg(["min", "max"]), ["shop", "n_min", "n_max"]),
            (pd.Series({"a": 1}), ["index", "value"]),
        ]:
            self.assertEqual([name for name, _ in columns_of(table)], names)

    def test_only_ordered_texts_send_their_order(self):
        frame = pd.DataFrame(
            {
                "size": pd.Categorical(["large"], SIZES, ordered=True),
                "unordered": pd.Categorical(["large"], SIZES),
                "numbers": pd.Categorical([1], [2, 1], ordered=True),
            }
        )
        self.assertEqual(self.send(frame)["orders"], [SIZES, None, None])

    def test_changed_values_have_warnings_with_findings(self):
        times = pd.to_datetime([1, 2], unit="ns", utc=True)
        sent = self.send(pd.DataFrame({"mixed": [1, "a"], "at": times}))
        self.assertEqual(
            sent["warnings"],
            [
                'Column "mixed" holds mixed or unknown types, so it is read as text.',
                'Column "at" has nanoseconds, which are cut to microseconds.',
            ],
        )
        self.assertEqual(
            sent["findings"],
            [
                {"code": "python-mixed-types", "column": "mixed"},
                {"code": "python-nanoseconds", "column": "at"},
            ],
        )
        self.assertEqual(pq.read_table(self.file)["c0"].to_pylist(), ["1", "a"])

    def test_no_columns_and_an_unwritable_file_are_refused(self):
        with self.assertRaisesRegex(LiquerError, "at least one column"):
            self.send(pd.DataFrame())
        self.file += "/missing/table"
        for make in (pd.DataFrame, pl.DataFrame):
            with self.assertRaisesRegex(LiquerError, "Cannot pass the table to the engine"):
                self.send(make({"a": [1]}))


class Receiving(TableTest):
    def test_a_narrow_type_comes_back_only_if_the_values_fit(self):
        sent = pa.table({"n": pa.array([1], pa.int8())})
        for read, table in [
            (arrow.read, sent),
            (arrow.read_pandas, sent.to_pandas()),
            (polars_tables.read, pl.from_arrow(sent)),
        ]:
            for n, kind in [(127, pa.int8()), (128, pa.int64())]:
                with self.subTest(type(table), n=n):
                    column = pa.table(self.reply(read, table, n=[n]))["n"]
                    self.assertEqual((column.type, column.to_pylist()), (kind, [n]))

    def test_categories_come_back_in_any_library_unless_a_value_is_new(self):
        sent = pd.DataFrame({"size": pd.Categorical(["large"], SIZES, ordered=True)})
        self.assertEqual(
            self.reply(arrow.read_pandas, sent, size=["small"])["size"].dtype, sent["size"].dtype
        )
        self.assertEqual(
            self.reply(polars_tables.read, sent, size=["small"])["size"].dtype, pl.Enum(SIZES)
        )
        for read in (arrow.read_pandas, polars_tables.read):
            self.assertEqual(self.reply(read, sent, size=["huge"])["size"].to_list(), ["huge"])

    def test_pandas_keeps_integers_beside_a_gap_and_dates_as_days(self):
        other = pd.DataFrame({"other": [1]})
        days = [dt.date(2024, 1, 2), None]
        frame = self.reply(arrow.read_pandas, other, n=[2**60 + 1, None], day=days)
        self.assertEqual(list(map(str, frame.dtypes)), ["Int64", "datetime64[s]"])
        self.assertEqual(frame["n"][0], 2**60 + 1)
        self.send(frame)
        self.assertEqual(pq.read_table(self.file)["c1"].to_pylist(), days)

    def test_the_engines_notes_give_durations_and_zones(self):
        pq.write_table(
            pa.table([[90], pa.array([0], pa.timestamp("us", "UTC"))], ["p0", "p1"]), self.file
        )
        notes = [{"name": "wait", "perSecond": 1}, {"name": "at", "zone": "Asia/Tokyo"}]
        for read in (arrow.read, polars_tables.read):
            (row,) = pa.table(read(self.file, notes, {})).to_pylist()
            self.assertEqual((row["wait"], row["at"].hour), (dt.timedelta(seconds=90), 9))


class WithoutPyarrow(TableTest):
    def test_pandas_goes_as_json_lines_and_comes_back_the_same(self):
        frame = pd.DataFrame(
            {
                "n": pd.array([1, None], "Int16"),
                "price": [Decimal("1.50"), None],
                "day": pd.Series(["2024-01-02", None], dtype="datetime64[s]"),
                "wait": pd.Series([90, None], dtype="timedelta64[s]"),
                "size": pd.Categorical(["large", None], SIZES, ordered=True),
            }
        )
        with mock.patch.object(tables, "is_installed", lambda library: library == "pandas"):
            outgoing = tables.outgoing(frame)
        types = outgoing.send(self.file)["jsonColumns"]
        self.assertEqual(
            [each["sql"] for each in types],
            ["SMALLINT", "DECIMAL(38,2)", "DATE", "BIGINT", "VARCHAR"],
        )
        notes = [{"name": name, **each} for name, each in zip(frame, types, strict=True)]
        pd.testing.assert_frame_equal(json_lines.read(self.file, notes, outgoing.traits), frame)
