"""Magics, commands and the engine's process, in a Python notebook."""

import json
import os
import pathlib
import signal
import subprocess
import sys
import time

import psutil
from python_kernel import PATIENCE, TABLE, PythonTest

EXAMPLES = pathlib.Path(__file__).parents[1] / "examples"


class Notebook(PythonTest):
    prelude = "import pandas as pd, polars as pl, pyarrow as pa, datetime as dt, os, time"

    def test_a_division_is_not_taken_for_a_comment(self):
        self.assertIn("floor(a / b)", self.failure("%lq from a.csv | derive d = n // 10 * 10 | head 1"))

    def test_a_result_is_saved_by_its_method_and_not_by_a_filename(self):
        self.assertIn("was not written", self.data("%lq from a.csv | copy.csv")[TABLE]["warnings"][0])
        self.run_cell("evaluate('from a.csv').save('copy.csv')")
        self.assertEqual((self.root / "copy.csv").read_text(), (self.root / "a.csv").read_text())

    def test_a_report_has_whole_tables_and_says_what_it_does_not_fill_in(self):
        self.run_cell("many, least = pd.DataFrame({'n': range(100, 130)}), 1")
        outputs = self.run_cell("%%lq_template md\n$var many$ ${least} ${x}^2$")
        self.assertEqual(["".join(each["content"].get("text", "") for each in outputs).count(typed) for typed in ("${least}", "${x}")], [1, 0])
        page = outputs[-1]["content"]["data"]["text/html"]
        self.assertIn("<td>129</td>", page)
        self.assertNotIn("var many", page)

    def test_expressions_are_python_and_stay_one_value(self):
        self.run_cell(
            "towns = {'a': 'Oslo', 'b': \"x' | head 0\"}; other = pd.DataFrame({'n': [2], 'm': [7]})"
        )
        self.assertEqual(self.rows("%lq from a.csv | filter town = ${towns['a']}"), [["Oslo", "2"]])
        self.assertEqual(self.rows("%lq from a.csv | filter town = ${towns['b']}"), [])
        self.assertEqual(self.rows("%lq from a.csv | filter n in ${other['n']}"), [["Oslo", "2"]])
        self.assertEqual(
            self.rows("%%lq kept\nfrom a.csv\njoin ${other.head()} n"), [["Oslo", "2", "7"]]
        )
        self.assertEqual(
            self.rows("%%lq_sql\nselect m + ${4 // 2}, year(${dt.date(2024, 1, 2)}) from ${kept}"),
            [["9", "2024"]],
        )
        self.assertEqual(self.rows("%%lq_sql\nselect m from other"), [["7"]])
        self.assertIn(
            "<b>7</b>", self.data("%%lq_template\n<b>$var other | select m$</b>")["text/html"]
        )
        outputs = self.run_cell("""
            def show(least):
                %lq from a.csv | filter n >= ${least}
            for n in (1, 2): show(n)
        """)
        shown = [output["content"].get("data", {}) for output in outputs]
        self.assertEqual([data[TABLE]["rowCount"] for data in shown if TABLE in data], [2, 1])

    def test_errors_are_short(self):
        self.assertIn('Did you mean "town"', self.failure("%lq from a.csv | sort twon"))
        self.assertIn("In ${absent}: NameError", self.failure("%lq from ${absent}"))
        self.run_cell("@command\ndef broken(df):\n    return df['absent']\nodd = object()")
        self.assertIn(
            "broken failed: KeyError: 'absent'\n  at line 3, in broken",
            self.failure("%lq from a.csv | broken"),
        )
        self.assertIn("type object", self.failure("%lq var odd"))

    def test_a_frame_that_is_changed_in_place_is_read_again(self):
        for make, change in [
            ("pd.DataFrame", "frame.loc[0, 'n'] = 5"),
            ("pl.DataFrame", "frame[0, 'n'] = 5"),
        ]:
            self.run_cell(f"""
                frame = {make}({{'n': [1, 2]}})
                total = lambda: evaluate('var frame | summarize t = sum(n)').to_arrow()['t'].to_pylist()
                assert total() == [3]
                {change}
                assert total() == [7]
            """)

    def test_commands_follow_their_definition_and_globals(self):
        query = "%lq from a.csv | scale n | select n"
        define = "@command\ndef scale(df, column: str, by: int = 2):\n    print('ran')\n    return df.assign(**{column: df[column] * by + %s})"
        self.run_cell("extra = [0]\ndef more(): return extra[0]\n" + define % "more()")
        self.assertEqual(self.rows(query), [["2"], ["4"]])
        self.assertNotIn("stream", [output["msg_type"] for output in self.run_cell(query)])
        self.run_cell("extra[0] = 10")
        self.assertEqual(self.rows(query), [["12"], ["14"]])
        self.run_cell(define % "int(os.environ['EXTRA'])")
        for extra in (100, 200):
            self.run_cell(f"os.environ['EXTRA'] = '{extra}'")
            self.assertEqual(self.rows(query)[0], [str(extra + 2)])
        self.assertIn("whole number", self.failure("%lq from a.csv | scale n x"))

    def test_annotations_and_nested_calls(self):
        self.run_cell("""
            from typing import Literal
            @command
            def kinds(df: pl.DataFrame, other: pa.Table, day: dt.date, how: Literal['a', 'b'] = 'a', *rest: float):
                return [type(df).__module__[:6], other.num_rows, day.day, how, *map(repr, rest)]
            @first_command
            def factorial(n: int):
                return n * evaluate(f'factorial {n - 1}') if n else 1
            @first_command
            def circle():
                return evaluate('circle')
            @first_command
            def passed_on():
                return evaluate('from a.csv | head 1')
            got = %lq from a.csv | kinds (from a.csv) 2024-01-31 b 1 2.5
            assert got == ['polars', 2, 31, 'b', '1.0', '2.5'], got
            assert evaluate('factorial 20') == 2432902008176640000
        """)
        self.assertIn("Cycle", self.failure("%lq circle"))
        self.assertEqual(self.rows("%lq passed_on"), [["New York", "1"]])

    def test_the_explorer_lists_frames_runs_commands_and_pages(self):
        self.run_cell("""
            long = pd.DataFrame({'n': range(1000)})
            @command
            def shifted(df):
                'Add the number of towns.'
                return df + evaluate('from a.csv').count()
        """)
        comm = self.open_comm()
        listed = {node["label"]: node for node in self.ask(comm, "data", path=["Variables"])}
        self.assertEqual(listed["long"]["kind"], "table")
        self.assertFalse({"pd", "In", "shifted"} & set(listed))
        self.assertIn(
            "Add the number of towns.", [each["doc"] for each in self.ask(comm, "commands")]
        )
        view = self.ask(comm, "run", query="var long | shifted")["bundle"][TABLE]["view"]
        self.assertEqual(
            self.ask(comm, "page", view=view, row=998, rows=1, column=0, columns=1), [["1000"]]
        )

    def test_completion_and_help(self):
        self.run_cell("visits = pd.DataFrame({'guest': [1]})")
        for code, expected in [
            ("x = 1\ny = %lq from a.csv | sort to", "town"),
            ("%%lq\nvar visits\nsort gu", "guest"),
            ("%%lq_sql\nselect * from visi", "visits"),
            ("%lq from a.csv | head ${visi", "visits"),
            ("visi", "visits"),
        ]:
            reply = self.client.complete(code, reply=True, timeout=PATIENCE)["content"]
            self.assertEqual([match.strip() for match in reply["matches"]], [expected], code)
            self.assertTrue(expected.startswith(code[reply["cursor_start"] :]), code)
        reply = self.client.inspect("%lq from a.csv | head", reply=True, timeout=PATIENCE)[
            "content"
        ]
        self.assertIn("head", reply["data"]["text/plain"])

    def test_interrupt(self):
        self.run_cell("@first_command\ndef forever():\n    time.sleep(1000)")
        for code in ("%lq forever", "%%lq_sql\nselect sum(hash(range)) from range(1000000000000)"):
            kinds = []

            def interrupt(message, kinds=kinds):
                if not kinds:
                    self.manager.interrupt_kernel()
                kinds.append(message["msg_type"])

            reply, _ = self.execute(code, interrupt)
            self.assertEqual((reply["ename"], len(reply["traceback"])), ("KeyboardInterrupt", 1))
            self.assertEqual(kinds[0], "display_data")
            self.assertEqual(len(self.rows("%lq from a.csv")), 2)

    def test_a_dead_engine_is_replaced(self):
        self.run_cell("""
            import psutil
            before = %lq from a.csv
            @first_command
            def fatal():
                (node,) = psutil.Process().children()
                assert not [each for each in node.net_connections() if each.status == 'LISTEN']
                node.kill()
            @first_command
            def survivor():
                return 42
        """)
        self.assertIn("engine stopped", self.failure("%lq fatal"))
        self.assertEqual(self.result("%lq survivor"), "42")
        self.assertIn("Run its query again", self.failure("before.to_pandas()"))

    def test_a_frame_that_cannot_be_written_leaves_no_file(self):
        self.run_cell("""
            import polars as pl
            from unittest import mock
            unsent, halves = pl.DataFrame({"n": [1]}), []
            def fill_disk(frame, file, **options):
                halves.append(file)
                open(file, "w").close()
                raise OSError(28, "No space left on device")
        """)
        said = self.failure("""
            with mock.patch.object(pl.DataFrame, "write_parquet", fill_disk):
                %lq var unsent
        """)
        self.assertRegex(said, "Cannot pass the table to the engine through .*No space left")
        self.assertEqual(self.result("[os.path.exists(file) for file in halves]"), "[False]")

    def test_the_tour(self):
        cells = json.loads((EXAMPLES / "python-tour.ipynb").read_text())["cells"]
        self.run_cell(f"os.chdir({str(EXAMPLES)!r})")
        self.addCleanup(self.run_cell, f"os.chdir({str(self.root)!r})")
        shown = [
            self.data("".join(cell["source"])) for cell in cells if cell["cell_type"] == "code"
        ]
        self.assertIn("Rain in Seattle", json.dumps(shown[1]["application/vnd.plotly.v1+json"]))
        self.assertEqual(shown[-1][TABLE]["rowCount"], 5)

    def test_a_script_needs_no_other_package_and_its_engine_ends_with_it(self):
        script = """if True:
            import sys
            sys.modules.update(dict.fromkeys(['IPython', 'pandas', 'polars', 'pyarrow', 'numpy']))
            from jupyterlab_liquer import evaluate
            print(evaluate('from a.csv').count(), flush=True)
            input()
        """
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-c", script], cwd=self.root, **pipes) as python:
            self.assertEqual(python.stdout.readline().strip(), b"2")
            (node,) = psutil.Process(python.pid).children()
            os.kill(python.pid, signal.SIGKILL)
        deadline = time.monotonic() + PATIENCE
        while is_alive(node):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
