"""papermill's parameters as TypeScript. papermill is optional, so a stand-in takes its place."""

import importlib
import math
import sys
import unittest
from unittest import mock


class Translator:
    """Picks a method by the value's type, which is all that our subclass needs of its base."""

    @classmethod
    def translate(cls, value):
        name = {str: "escaped_str", type(None): "none"}.get(type(value), type(value).__name__)
        return getattr(cls, f"translate_{name}")(value)


papermill = mock.Mock(NBClientEngine=object, Parameter=lambda *parts: parts, Translator=Translator)
MODULES = ["papermill", "papermill.engines", "papermill.models", "papermill.translators"]
with mock.patch.dict(sys.modules, dict.fromkeys(MODULES, papermill)):
    TypeScript = importlib.import_module("jupyterlab_liquer.batch.parameters").TypeScriptTranslator


class Parameters(unittest.TestCase):
    def test_it_is_registered_for_our_kernel_alone(self):
        papermill.papermill_translators.register.assert_called_once_with("liquer", TypeScript)

    def test_values_become_literals(self):
        for value, literal in [
            ('a "b"\n${c}\\', r'"a \"b\"\n${c}\\"'),
            (2**53 - 1, "9007199254740991"),
            (-(2**53), "-9007199254740992n"),
            ([math.nan, -math.inf, 0.1], "[NaN, -Infinity, 0.1]"),
            ({1: [None], "a b": {}}, '{"1": [null], "a b": {}}'),
        ]:
            self.assertEqual(TypeScript.translate(value), literal)

    def test_a_parameter_is_declared_again_under_a_valid_name(self):
        self.assertEqual(TypeScript.assign("$limit", "5"), "let $limit = 5;")
        for name in ("", "2x", "a-b", "a = 1; b"):
            with self.assertRaisesRegex(ValueError, "cannot name a TypeScript variable"):
                TypeScript.assign(name, "5")

    def test_defaults_are_read_with_their_types_and_comments(self):
        source = "const limit: number = 10; // Rows to keep\nlet path = 'a//b'\n  const inner = 1;"
        self.assertEqual(
            TypeScript.inspect({"source": source}),
            [("limit", "number", "10", "Rows to keep"), ("path", "None", "'a//b'", "")],
        )
