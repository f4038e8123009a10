"""A function's signature as a command's description, and its call."""

import datetime as dt
import enum
import unittest
from decimal import Decimal
from typing import Literal

from fakes import table_result
from jupyterlab_liquer import Column, LiquerError, Result
from jupyterlab_liquer.commands import Command

Size = enum.Enum("Size", ["small", "large"])


def command_of(function, is_first=True, name=""):
    return Command(function, is_first, {"name": name, "ns": "root"})


class CommandTest(unittest.TestCase):
    def test_annotations_and_defaults_describe_the_arguments(self):
        def scale(table: Result, column: Column, by=2, size: "Size | None" = None, *more: float):
            """Multiply a column."""

        description = command_of(scale, is_first=False).description
        self.assertEqual(description["key"], "root/scale")
        self.assertEqual(
            description["options"],
            {"name": "scale", "ns": "root", "doc": "Multiply a column.", "input": "dataframe"},
        )
        self.assertEqual(
            [tuple(spec.values()) for spec in description["arguments"]],
            [
                ("column", "column", False, False),
                ("by", "int", True, False, 2),
                ("size", "str", True, False, ["small", "large"]),
                ("more", "float", True, True),
            ],
        )

    def test_arguments_are_converted_and_defaults_filled_in(self):
        def f(a: Decimal, b: dt.date, c: Size, d: Literal[1, 2], e="default", *rest: float):
            return [a, b, c, d, e, *rest]

        given = [["1.50"], [dt.datetime(2024, 1, 2)], ["large"], ["2"], [], [3], [4.5]]
        expected = [Decimal("1.50"), dt.date(2024, 1, 2), Size.large, 2, "default", 3.0, 4.5]
        self.assertEqual(repr(command_of(f).call(given)), repr(expected))

    def test_a_table_stays_in_the_engine_if_a_result_is_asked_for(self):
        async def f(table: Result, *, flag=False):
            return table, flag

        table = table_result()
        self.assertEqual(command_of(f, is_first=False).call([[table], [True]]), (table, True))

    def test_a_signature_that_no_query_could_fill_is_refused(self):
        def unreadable(table: "Nowhere"): ...  # noqa: F821

        for function, message in [
            ("scale", "must be a function"),
            (lambda: 0, "needs a parameter for its input"),
            (lambda table, *rest, by: 0, '"by" follows a'),
            (unreadable, 'Cannot read the annotation of "table"'),
        ]:
            with self.subTest(message), self.assertRaisesRegex(LiquerError, message):
                command_of(function, is_first=False)
