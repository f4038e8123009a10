"""A result's requests to the engine, and the life of its handle."""

import copy
import pathlib
import sys
import tempfile
import unittest
from unittest import mock

import pyarrow as pa
import pyarrow.parquet as pq
from fakes import FakeChannel, table_result
from jupyterlab_liquer import LiquerError, Result


class ResultTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = pathlib.Path(folder.name, "table")
        written = {"file": str(self.file), "columns": [{"name": "town"}, {"name": "n"}]}
        self.channel = FakeChannel(count=2, show={"text/plain": "fresh"}, table=written)
        self.result = table_result(self.channel)

    def test_columns_and_repr_need_no_request(self):
        self.result.columns.clear()
        self.assertEqual(self.result.columns, ["town", "n"])
        self.assertEqual(repr(self.result), "<LiQuer dataframe: town, n>")
        self.assertEqual(self.channel.requests, [])

    def test_count_and_save_name_the_handle(self):
        self.assertEqual(self.result.count(), 2)
        self.result.save(pathlib.Path("~/a.csv"))
        method, params = self.channel.requests[-1]
        self.assertEqual((method, params["handle"]), ("save", 7))
        self.assertEqual(params["file"], str(pathlib.Path.home() / "a.csv"))

    def test_each_library_reads_the_file_which_is_then_deleted(self):
        for convert in (Result.to_pandas, Result.to_polars, Result.to_arrow, pa.table):
            with self.subTest(convert.__name__):
                pq.write_table(pa.table({"p0": ["Oslo"], "p1": [2]}), self.file)
                table = pa.table(convert(self.result))
                self.assertEqual(table.to_pylist(), [{"town": "Oslo", "n": 2}])
                self.assertFalse(self.file.exists())

    def test_a_missing_library_is_named_before_any_work(self):
        with mock.patch.dict(sys.modules, polars=None):
            with self.assertRaisesRegex(LiquerError, "%pip install polars$"):
                self.result.to_polars()
        self.assertEqual(self.channel.requests, [])

    def test_a_chart_is_no_table(self):
        chart = Result(self.channel, {"handle": 1, "type": "chart"}, {})
        self.assertEqual((repr(chart), chart.columns), ("<LiQuer chart>", []))
        for method in (chart.count, chart.to_arrow):
            with self.assertRaisesRegex(LiquerError, "not a table, but of type chart"):
                method()

    def test_a_pandas_method_points_to_to_pandas(self):
        with self.assertRaisesRegex(AttributeError, r"no 'groupby'\. Call to_pandas"):
            self.result.groupby("town")

    def test_the_magics_bundle_is_shown_once(self):
        self.result._bundle = {"text/plain": "from the magic"}
        shown = [self.result._repr_mimebundle_()["text/plain"] for _ in range(2)]
        self.assertEqual(shown, ["from the magic", "fresh"])

    def test_the_handle_is_released_with_the_last_copy(self):
        copies = [copy.copy(self.result), copy.deepcopy(self.result)]
        del self.result, copies[0]
        self.assertEqual(self.channel.released, [])
        copies.clear()
        self.assertEqual(self.channel.released, [7])

    def test_a_result_of_a_dead_engine_says_so(self):
        def die(*_):
            self.channel.is_open = False
            return self.channel.replies["table"]

        self.channel.request = die
        # The first finds its file gone, and the second does not get as far as a request.
        for method in (self.result.to_arrow, self.result.count):
            with self.assertRaisesRegex(LiquerError, "This result was lost"):
                method()
