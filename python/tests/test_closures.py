"""When a command's cached result may be used again."""

import unittest

from jupyterlab_liquer.closures import version_of


def cell(source):
    """The globals after a cell that defines `f`."""
    names = {}
    exec(source, names)
    return names


class VersionOf(unittest.TestCase):
    def test_a_function_of_known_things_keeps_its_version(self):
        for source in [
            "def f(x, by=2): return sorted(x) * by",
            "import math, re\nword = re.compile('a')\ndef f(x): return math.pi, word.match(x)",
            "def f(n): return n and f(n - 1)",
            "ring = []; ring.append(ring)\ndef f(): return len(ring)",
            "def f(): raise ValueError('no')",
        ]:
            with self.subTest(source):
                function = cell(source)["f"]
                self.assertEqual(version_of(function), version_of(function))

    def test_a_change_in_what_it_reads_gives_a_new_version(self):
        for source, change in [
            ("rate = 1\ndef f(x): return x * rate", "rate = 1.0"),
            ("rates = {'a': [1]}\ndef f(x): return rates[x]", "rates['a'].append(2)"),
            ("rate = 1\ndef g(): return rate\ndef f(): return g()", "rate = 2"),
            ("rate = 1\ndef f(xs): return map(lambda x: x * rate, xs)", "rate = 2"),
            ("seen = []\nf = (lambda held: lambda: held)(seen)", "seen.append(1)"),
            ("def f(x=1): return x", "def f(x=2): return x"),
            ("def f(x): return x + 1", "def f(x): return x - 1"),
            ("def f(df): return df.a", "def f(df): return df.b"),
            # A pattern's repr is cut short.
            (
                "import re\np = re.compile('a' * 300)\ndef f(): return p",
                "p = re.compile('a' * 301)",
            ),
        ]:
            with self.subTest(source):
                names = cell(source)
                before = version_of(names["f"])
                self.assertEqual(version_of(names["f"]), before)
                exec(change, names)
                self.assertNotEqual(version_of(names["f"]), before)

    def test_other_globals_and_running_the_cell_again_do_not_matter(self):
        first, second = (cell(f"other = {n}\nrate = 2\ndef f(): return rate") for n in (1, 2))
        self.assertEqual(version_of(first["f"]), version_of(second["f"]))

    def test_anything_unknown_gives_a_new_version_each_time(self):
        for source in [
            "import time\ndef f(): return time.time()",
            "def f():\n    import math",
            "def f(path): return open(path)",
            "def f(): return undefined_yet",
            "def f(df): return df.sample()",
            "def f(df): df.to_csv('a.csv')",
            "def f(df): return df.query('x > @limit')",
            "def f():\n    global n\n    n = 1",
            "thing = object()\ndef f(): return thing",
            "class Rates(dict): pass\nRates.__module__ = 'mine'\nr = Rates()\ndef f(): return r",
            "f = len",
        ]:
            with self.subTest(source):
                function = cell(source)["f"]
                self.assertNotEqual(version_of(function), version_of(function))
