"""Values as the JSON that is exchanged with the engine."""

import datetime as dt
import enum
import math
import pathlib
import unittest
from decimal import Decimal

import numpy as np
import pandas as pd
from fakes import table_result
from jupyterlab_liquer import LiquerError
from jupyterlab_liquer.values import Payload, decode, encode


def tagged(tag, text):
    return {"$": tag, "text": text}


class Encode(unittest.TestCase):
    def check(self, *pairs):
        for value, sent in pairs:
            with self.subTest(value=value):
                # By repr, so that True is not 1, nor 1 the same as 1.0.
                self.assertEqual(repr(encode(value)), repr(sent))

    def test_numbers_that_javascript_would_change_are_text(self):
        self.check(
            (True, True),
            (2**53 - 1, 2**53 - 1),
            (-(2**53), tagged("integer", "-9007199254740992")),
            (-math.inf, tagged("float", "-Infinity")),
            (Decimal("1.50"), tagged("decimal", "1.50")),
            (Decimal("1E+3"), tagged("decimal", "1000")),
        )

    def test_every_missing_value_is_null(self):
        missing = (None, math.nan, Decimal("NaN"), pd.NA, pd.NaT, np.datetime64("NaT", "s"))
        self.check(*((value, None) for value in missing))

    def test_dates_keep_their_offset_and_microseconds(self):
        zone = dt.timezone(dt.timedelta(hours=2))
        self.check(
            (dt.date(2024, 1, 2), tagged("date", "2024-01-02")),
            (dt.datetime(2024, 1, 2, 3, tzinfo=zone), tagged("date", "2024-01-02T03:00:00+02:00")),
            (np.datetime64(1000, "ns"), tagged("date", "1970-01-01T00:00:00.000001")),
            (dt.timedelta(minutes=90), "1:30:00"),
        )

    def test_collections_and_wrappers_become_plain_data(self):
        self.check(
            ((1, {2}, range(2)), [1, [2], [0, 1]]),
            ({1: "a"}, {"$": "dict", "items": [["1", "a"]]}),
            (pd.Series([1.5, None]), [1.5, None]),
            (np.int8(3), 3),
            (enum.Enum("Size", {"BIG": "big"}).BIG, "big"),
            (pathlib.PurePosixPath("a/b.csv"), "a/b.csv"),
        )

    def test_an_object_that_has_html_is_markup(self):
        class Badge:
            def _repr_html_(self):
                return "<b>1</b>"

        self.assertEqual(encode(Badge()), tagged("html", "<b>1</b>"))

    def test_a_nested_table_and_an_unknown_type_are_refused(self):
        with self.assertRaisesRegex(LiquerError, "cannot stand inside a list"):
            encode([pd.DataFrame({"a": [1]})])
        with self.assertRaisesRegex(LiquerError, "a value of type complex"):
            encode(1j)


class Decode(unittest.TestCase):
    def test_data_comes_back_even_with_a_key_that_looks_like_a_tag(self):
        value = {"$": "integer", "items": [2**70, math.inf, b"\0\xff", None, {"a": []}]}
        self.assertEqual(decode(encode(value), self.fail), value)

    def test_a_javascript_date_is_a_naive_time_in_utc(self):
        sent = tagged("date", "2024-01-02T03:04:05.006Z")
        self.assertEqual(decode(sent, self.fail), dt.datetime(2024, 1, 2, 3, 4, 5, 6000))

    def test_a_handle_is_wrapped_at_any_depth(self):
        sent = [{"$": "dict", "items": [["a", encode(table_result())]]}]
        self.assertEqual(decode(sent, lambda result: result["handle"]), [{"a": 7}])


class Versions(unittest.TestCase):
    def test_a_version_follows_the_contents(self):
        towns = ["Oslo"]
        before = Payload(towns).version()
        self.assertEqual(Payload(["Oslo"]).version(), before)
        towns.append("Bern")
        self.assertNotEqual(Payload(towns).version(), before)

    def test_results_of_two_engines_differ_although_their_handles_agree(self):
        self.assertNotEqual(Payload(table_result()).version(), Payload(table_result()).version())
