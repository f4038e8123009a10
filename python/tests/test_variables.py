"""Which of a notebook's variables queries see, and under what names."""

import math
import sys
import types
import unittest
from unittest import mock

import pandas as pd
import polars as pl
from fakes import table_result
from jupyterlab_liquer import LiquerError
from jupyterlab_liquer.variables import Variables


class VariablesTest(unittest.TestCase):
    def setUp(self):
        self.names = {}
        self.shell = types.SimpleNamespace(user_ns=self.names, user_ns_hidden={})
        patch = mock.patch("jupyterlab_liquer.variables.current_shell", lambda: self.shell)
        patch.start()
        self.addCleanup(patch.stop)
        self.variables = Variables()

    def outline(self, value):
        self.names["x"] = value
        return self.variables.outlines()["x"]

    def test_history_functions_and_modules_are_left_out(self):
        self.names.update(_=1, _3=1, _i3="", _ii="", __name__="", f=len, math=math, _mine=1, n=1)
        self.assertEqual(list(self.variables.outlines()), ["_mine", "n"])

    def test_a_name_of_ipythons_is_hidden_until_the_user_assigns_it(self):
        self.names["In"] = self.shell.user_ns_hidden["In"] = []
        with self.assertRaisesRegex(LiquerError, 'no variable "In"'):
            self.variables.get("In")
        self.names["In"] = 5
        self.assertEqual(self.variables.get("In"), 5)

    def test_a_script_offers_its_globals(self):
        self.shell = None
        with mock.patch.object(sys.modules["__main__"], "limit", 3, create=True):
            self.assertEqual(self.variables.get("limit"), 3)

    def test_outlines_give_a_kind_and_a_size(self):
        for value, kind, detail in [
            (pd.DataFrame({"a": [], "b": []}), "dataframe", "2 columns"),
            (pd.Series([1, 2]), "dataframe", "1 column"),
            (pl.LazyFrame({"a": [1]}), "dataframe", "LazyFrame"),
            (table_result(), "dataframe", "2 columns"),
            (table_result(columns=()), "other", "Result"),
            ([{"a": 1}], "records", "list of 1"),
            ((), "list", "list of 0"),
        ]:
            with self.subTest(kind=kind, detail=detail):
                self.assertEqual(self.outline(value), {"kind": kind, "detail": detail})

    def test_an_outline_holds_only_a_small_value_that_json_can_carry(self):
        self.assertEqual([self.outline(value)["value"] for value in ("Oslo", 1.5)], ["Oslo", 1.5])
        for value in ("x" * 200, 2**53, math.nan, math.inf):
            self.assertNotIn("value", self.outline(value))

    def test_a_table_goes_by_the_name_that_was_typed(self):
        table = self.names["first"] = self.names["second"] = object()
        self.assertEqual(self.variables.name_of(table, "second"), "second")
        self.assertEqual(self.variables.name_of(table, "tables[0]"), "first")

    def test_only_the_latest_unnamed_tables_are_kept(self):
        tables = [object() for _ in range(21)]
        names = [self.variables.name_of(table, "df.head()") for table in tables]
        self.assertEqual(list(self.variables.outlines()), names[1:])
        self.assertIs(self.variables.get("_df21"), tables[-1])
        self.assertEqual(self.names, {})
