"""How errors are worded and shown."""

import json
import unittest

from jupyterlab_liquer import LiquerError
from jupyterlab_liquer.errors import describe, hide_traceback
from jupyterlab_liquer.values import encode


def error_of(function, *arguments):
    try:
        function(*arguments)
    except Exception as error:
        # Without this frame, the traceback starts as it does when the package calls a command.
        return error.with_traceback(error.__traceback__.tb_next)
    raise AssertionError("Nothing was raised")


class Errors(unittest.TestCase):
    def test_ipython_gets_one_line(self):
        interrupt = KeyboardInterrupt()
        hide_traceback(interrupt)
        for error, text in [(LiquerError("No file"), "No file"), (interrupt, "was interrupted")]:
            (line,) = error._render_traceback_()
            self.assertRegex(line, f"{type(error).__name__}.*: .*{text}$")

    def test_the_place_is_the_users_last_line_and_not_a_librarys(self):
        def parse():
            return json.loads("{")

        self.assertRegex(
            describe(error_of(lambda: parse())),
            r'^JSONDecodeError: .*\n  at line \d+, in parse: return json.loads\("\{"\)$',
        )

    def test_the_packages_own_lines_are_not_shown(self):
        self.assertRegex(describe(error_of(encode, 1j)), r"^LiquerError: [^\n]*$")

    def test_an_error_without_words_is_its_class(self):
        self.assertEqual(describe(ValueError()), "ValueError")
