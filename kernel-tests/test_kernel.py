"""The real kernel over ZeroMQ, in a folder with no node_modules."""
import http.server
import pathlib
import queue
import tempfile
import threading
import unittest

from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session

PATIENCE = 60


class KernelTest(unittest.TestCase):
    FILES = {}

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.root = pathlib.Path(scratch.name)
        cls.write("notebook/a.csv", "town,n\nNew York,1\nOslo,2\n")
        for name, text in cls.FILES.items():
            cls.write(name, text)
        cls.manager, cls.client = start_new_kernel(kernel_name="liquer", cwd=str(cls.root / "notebook"))
        cls.addClassCleanup(cls.manager.shutdown_kernel)
        cls.addClassCleanup(cls.client.stop_channels)

    @classmethod
    def write(cls, name, text):
        (cls.root / name).parent.mkdir(parents=True, exist_ok=True)
        (cls.root / name).write_text(text)

    def execute(self, code, on_output=lambda message: None, **options):
        outputs = []

        def collect(message):
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.append(message)
                on_output(message)

        reply = self.client.execute_interactive(code, output_hook=collect, timeout=PATIENCE, **options)
        return reply["content"], outputs

    def data(self, code):
        reply, outputs = self.execute(code)
        self.assertEqual(reply["status"], "ok", reply.get("traceback"))
        results = [output["content"]["data"] for output in outputs if output["msg_type"] == "execute_result"]
        return results[0] if results else {}

    def result(self, code):
        return self.data(code).get("text/plain")

    def complete(self, code):
        cursor = code.index("|")
        return self.client.complete(code.replace("|", ""), cursor, reply=True, timeout=PATIENCE)["content"]


class Protocol(KernelTest):
    def test_a_wrong_signature_is_ignored(self):
        forger = Session(key=b"wrong")
        forger.send(self.client.shell_channel.socket, "execute_request", {"code": "globalThis['forged'] = 1"})
        self.assertEqual(self.result("'forged' in globalThis"), "false")

    def test_silent_shows_and_counts_nothing(self):
        before, _ = self.execute("1")
        reply, outputs = self.execute("var quiet = 5; console.log(1); 2", silent=True)
        self.assertEqual((reply["execution_count"], outputs), (before["execution_count"], []))
        self.assertEqual(self.result("quiet"), "5")

    def test_a_traceback_points_at_the_lines_typed(self):
        first, _ = self.execute("interface Gone {}\n\nfunction fail() {\n  throw new RangeError('bad');\n}")
        reply, _ = self.execute("// a comment\n%lq let-a-b\nfail();")
        self.assertEqual((reply["ename"], reply["evalue"]), ("RangeError", "bad"))
        count = first["execution_count"]
        self.assertEqual(
            reply["traceback"][1:],
            [f"    at cell [{count}], line 4, in fail\n      throw new RangeError('bad');", f"    at cell [{count + 1}], line 3\n      fail();"],
        )
        self.assertIn("Line 2: Type 'string'", self.execute("\nconst n: number = 'x'")[0]["evalue"])

    def test_a_failure_aborts_the_queue_only(self):
        # A kernel that was slow to start was asked for its info twice, and this drains the spare reply.
        self.execute("0")
        for code in ("%lq nosuch", "var never = 1", "%lq let-a-b"):
            self.client.execute(code)
        statuses = [self.client.get_shell_msg(timeout=PATIENCE)["content"]["status"] for _ in range(3)]
        self.assertEqual(statuses, ["error", "aborted", "aborted"])
        self.assertEqual(self.result("1 + 1"), "2")

    def test_a_flood_loses_nothing(self):
        code = "import { display } from 'tslab'; for (let i = 0; i < 100000; i++) i % 25 ? console.log(i) : display.text(i + '\\n')"
        _, outputs = self.execute(code)
        text = "".join(output["content"].get("text") or output["content"]["data"]["text/plain"] for output in outputs)
        self.assertEqual(text.split(), [str(number) for number in range(100000)])

    def test_restart_is_clean(self):
        self.result("var old = 1")
        process = self.manager.provisioner.process
        self.manager.restart_kernel()
        self.assertEqual(process.returncode, 0)
        self.client.wait_for_ready(PATIENCE)
        self.assertIn("Cannot find name 'old'", self.execute("old")[0]["evalue"])


class Interrupts(KernelTest):
    def interrupt(self, code, on_start=lambda: None):
        """The cell must print something, which tells the test that it has started."""
        self.result("var kept = 41")

        def on_output(message):
            if message["msg_type"] == "stream":
                on_start()
                threading.Timer(0.3, self.manager.interrupt_kernel).start()

        reply, _ = self.execute(f"console.log('started');\n{code}", on_output)
        self.assertEqual(reply["ename"], "Interrupted")
        self.assertEqual(self.result("kept + 1"), "42")

    def test_loops(self):
        self.interrupt("while (true) {}")
        self.interrupt("await 1; let turns = 0; for (;;) { try { turns++ } catch {} }")
        self.assertEqual(self.result("turns > 0"), "true")

    def test_code_that_has_no_loop_of_ours(self):
        self.interrupt("/(a+)+$/.test('a'.repeat(60) + '!')")

    def test_a_wait_and_the_loop_around_it(self):
        self.interrupt("var ticks = 0; while (true) { await new Promise(done => setTimeout(done, 5)); ticks++ }")
        self.assertEqual(self.result("const was = ticks; await new Promise(done => setTimeout(done, 100)); ticks - was"), "0")
        self.interrupt("await new Promise(() => {})")

    def test_a_database_query(self):
        self.write("notebook/ones.csv", "k,v\n" + "1,2\n" * 200000)
        self.interrupt("%lq df_from-ones.csv/join-~X~/df_from-ones.csv~E-k/groupby_median-v")
        # Were the query still running, it would keep the processors busy.
        idle = "const used = process.cpuUsage(); await new Promise(done => setTimeout(done, 500)); process.cpuUsage(used).user < 400e3"
        self.assertIn("true", [self.result(idle) for _ in range(4)])

    def test_a_download(self):
        closed = queue.Queue()

        class Stalling(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nn\n")
                closed.put(self.rfile.read())

        with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Stalling) as server:
            threading.Thread(target=server.handle_request).start()
            self.interrupt(f"%lq df_from-~h127.0.0.1:{server.server_port}~Ia.csv")
            self.assertEqual(closed.get(timeout=10), b"")


class TypeScript(KernelTest):
    def test_our_package_and_node_resolve_with_types(self):
        code = "import fs from 'node:fs'; import { parse } from 'jupyterlab-liquer'; [fs.existsSync('a.csv'), parse === lq.parse]"
        self.assertEqual(self.result(code), "[ true, true ]")
        for wrong in ("fs.readFileSync()", "parse(1)", "lq.encodeToken(1)"):
            self.assertEqual(self.execute(wrong)[0]["ename"], "TypeScriptError")

    def test_what_stock_tslab_cannot_run(self):
        self.result('import {DuckDBInstance} from "@duckdb/node-api"; const c = await (await DuckDBInstance.create()).connect()')
        self.assertEqual(self.result("(await c.runAndReadAll('select 42')).getRows()"), "[ [ 42 ] ]")
        self.assertEqual(self.result("[3,1].toSorted()"), "[ 1, 3 ]")
        self.result("const pair = { a: 1 }; const hidden = new (class { private x = 1; y = 2 })()")
        self.assertEqual(self.result("const { a: b } = pair; ({ pair, b, y: hidden.y })"), "{ pair: { a: 1 }, b: 1, y: 2 }")

    def test_modules_that_appear_or_change_later(self):
        self.assertEqual(self.execute("import { v } from 'esm-only'")[0]["status"], "error")
        self.write("node_modules/esm-only/package.json", '{"name": "esm-only", "type": "module", "exports": "./main.js"}')
        self.write("node_modules/esm-only/main.js", "export const v = await Promise.resolve(42);")
        self.assertEqual(self.result("import { v } from 'esm-only'; v"), "42")
        self.write("elsewhere/mine.ts", "export const one: number = await Promise.resolve(1);")
        self.assertEqual(self.result("import { one } from '../elsewhere/mine'; one"), "1")
        self.write("elsewhere/mine.ts", "export const two: string = 'two';")
        self.assertEqual(self.result("import { two } from '../elsewhere/mine.ts'; two.length"), "3")


class Magics(KernelTest):
    TABLE = "application/vnd.liquer.table+json"

    def test_a_command_is_replaced_with_its_results(self):
        for word in ("Hello", "Hi"):
            self.assertIsNone(self.result(f"lq.firstCommand(function hello() {{ return '{word}' }})"))
            self.assertEqual(self.result("%lq hello"), word)

    def test_results_follow_variables_even_when_changed_in_place(self):
        self.result("const rates = { vat: 1 }; const list = [{ n: 1 }]")
        self.result("const vat = () => rates.vat")
        self.result("lq.firstCommand(function rate() { return vat() })")
        self.assertEqual((self.result("%lq rate"), self.data("%lq var-list/to_df")[self.TABLE]["rowCount"]), ("1", 1))
        self.result("rates.vat = 2; list.push({ n: 2 })")
        self.assertEqual((self.result("%lq rate"), self.data("%lq var-list/to_df")[self.TABLE]["rowCount"]), ("2", 2))

    def test_types_and_docs_come_from_the_source(self):
        self.result("type Mode = 'up' | 'down';\n/** Shift it. */\nfunction shift(by: number, mode: Mode, big?: bigint) { return [by, mode, big] }")
        self.result("lq.firstCommand(shift)")
        self.assertEqual(self.result("%lq shift-1.5-up-7"), "[ 1.5, 'up', 7n ]")
        self.assertIn("must be one of up, down", self.execute("%lq shift-1-left")[0]["evalue"])
        help_text = self.client.inspect("%lq shift-1", 11, reply=True, timeout=PATIENCE)["content"]["data"]["text/plain"]
        self.assertIn("shift-BY-MODE[-BIG]\n\nShift it.", help_text)

    def test_binding_and_interpolation(self):
        self.result("const df = %lq df_from-a.csv")
        self.result("const town = 'New York'")
        self.assertEqual(self.data("%%lq york\n# where\nvar-df/\n  eq-town-${town}  # one\n")[self.TABLE]["rows"], [["New York", "1"]])
        self.assertEqual(self.result("const both = %lq var-york/concat-${df}\nawait both.count()"), "3")
        self.assertEqual(self.result("`\n%lq text`"), "'\\n%lq text'")
        self.assertEqual(self.data("df")[self.TABLE]["query"], "var-df")
        self.assertIn("image/svg+xml", self.data("const chart = %lq var-df/plotly_chart-bar-town-n\nchart"))
        self.assertEqual(self.data("lq.html`<b>${'<'}</b>`")["text/html"], "<b>&lt;</b>")
        self.assertIn('Did you mean "%%lq_template"', self.execute("%%lq_templat")[0]["evalue"])

    def test_completion(self):
        self.result("const someTable = 1")
        for code, expected in {
            "%lq df_from-|": "a.csv",
            "%lq -R/a|": "a.csv",
            "%lq var-someT|": "someTable",
            "%lq df_from-a.csv/rename-town-city/sort-c|": "city",
            "%%lq\ndf_from-a.csv\neq-n-1-town-N|": "New~.York",
            "%%lq_template\nA $df_from-a.csv/plotly_chart-bar-t|$": "town",
            "%lq let-a-${someTa|}": "someTable",
        }.items():
            self.assertEqual(self.complete(code)["matches"][:1], [expected], code)

    def test_positions_are_code_points(self):
        for code, match in (("'😀😀'; Math.cei|", "ceil"), ("%lq let-😀-😀/qts|", "qtsplit_df")):
            reply = self.complete(code)
            self.assertEqual((reply["matches"], reply["cursor_start"], reply["cursor_end"]), ([match], len(code) - 4, len(code) - 1))
