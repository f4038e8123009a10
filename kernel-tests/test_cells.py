"""Values, modules, TypeScript, output and the protocol, all in one kernel."""
import threading

import test_kernel
from test_kernel import PATIENCE

TABLE = "application/vnd.liquer.table+json"


class Cells(test_kernel.KernelTest):
    FILES = {"tsconfig.json": '{ /* a comment */ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }'}

    def results(self, *pairs):
        for code, expected in pairs:
            with self.subTest(code):
                self.assertEqual(self.result(code), expected)

    def failure(self, code, **options):
        reply, _ = self.execute(code, **options)
        self.assertEqual(reply["status"], "error", code)
        return "\n".join(reply["traceback"])

    def printed(self, code):
        reply, outputs = self.execute(code)
        self.assertEqual(reply["status"], "ok", reply.get("traceback"))
        return "".join(output["content"].get("text", "") for output in outputs)

    def interrupt(self, code):
        def on_output(message):
            if message["msg_type"] == "stream":
                threading.Timer(0.1, self.manager.interrupt_kernel).start()

        self.assertEqual(self.execute(code, on_output)[0]["ename"], "Interrupted")

    def test_a_name_that_is_bound_again_keeps_its_value_until_then(self):
        self.result("const d = %lq from a.csv\nvar least = 1")
        self.assertEqual(self.data("%%lq d\nvar d\nfilter n > ${least}")[TABLE]["rowCount"], 1)
        self.failure("%%lq_sql d\nselect nosuch from d where n > ${least}")
        self.results(
            ("await d.count()", "1"),
            ("var least = least + 1; least", "2"),
            ("for (var turn = 0; turn < 3; turn++);", None),
            ("enum Side { Left }", None),
            ("enum Side { Right }; [turn, Object.keys(Side)]", "[ 3, [ '0', 'Right' ] ]"),
        )

    def test_a_failed_cell_leaves_only_what_it_made(self):
        self.result("const kept = 1.5")
        self.failure("const made = 1; JSON.parse('{'); const kept = 'text', unmade = 2; var later = 3; class Late {}")
        self.assertEqual(self.result("kept.toFixed(made)"), "'1.5'")
        for name in ("unmade", "later", "Late"):
            self.assertRegex(self.failure(name), rf"{name} is not defined: cell \[\d+\] failed")

    def test_the_cache_keeps_only_what_is_unchanged(self):
        self.result(
            "const xs = [{ a: 1 }]; class Cut { static at = 1 }\n"
            "lq.command(function cut(n: number) { return n + Cut.at })\n"
            "const rows = async () => (await lq.query('var xs | to_df')).count()"
        )
        self.result("lq.firstCommand((() => { let runs = 0; return function once() { return ++runs } })(), { version: '1' })")
        self.results(
            ("const one = await rows(); xs.push({ a: 2 }); [one, await rows()]", "[ 1, 2 ]"),
            ("(await lq.query('var xs | to_df')) === (await lq.query('var xs | to_df'))", "true"),
            ("%lq once/cut", "2"),
            ("Cut.at = 5", "5"),
            ("%lq once/cut", "6"),
        )

    def test_an_interrupted_cell_stays_stopped(self):
        self.result("let after = 0, release: (value?: unknown) => void")
        self.interrupt("console.log(1); try { await new Promise(done => (release = done)) } catch { after++ }\nafter++")
        self.assertEqual(self.result("release(); await new Promise(setImmediate); after"), "0")
        self.interrupt("%lq let-a-b\nconst fib = (n: number) => n < 2 ? n : fib(n - 1) + fib(n - 2); console.log(1); fib(99)")
        self.interrupt("!echo started; sleep 100")

    def test_a_module_has_one_instance_until_it_changes(self):
        self.write("lib/count.ts", "import { step } from './step.mjs'; export let n = 0; export const bump = () => (n += step);")
        self.write("lib/step.mjs", "import c from './c.json' with { type: 'json' }; export const step = c.step;")
        self.write("lib/c.json", '{"step": 1}')
        self.write("notebook/old.js", "module.exports = { v: 1 };")
        self.results(
            ("import { bump, n } from '../lib/count'; bump(); n", "1"),
            ("import * as again from '@lib/count'; again.bump(); [n, require('./old').v]", "[ 2, 1 ]"),
        )
        self.write("lib/c.json", '{"step": 5}')
        self.write("notebook/old.js", "module.exports = { v: 2 };")
        self.results(
            ("import { bump } from '@lib/count'; import old from './old.js'; [bump(), old.v]", "[ 5, 2 ]"),
            ("import c from '../lib/c.json' with { type: 'json' }; c", "{ step: 5 }"),
            ("(await import('../lib/c.json', { with: { type: 'json' } })).default.step", "5"),
        )
        self.assertIn("stpe", self.failure("import { stpe } from '../lib/step.mjs'"))
        self.write("notebook/ping.mjs", "import { pong } from './pong.mjs'; export const ping = () => pong; export const url = import.meta.url;")
        self.write("notebook/pong.mjs", "import './ping.mjs'; export const pong = await Promise.resolve(7);")
        self.assertEqual(self.result("import { ping, url } from './ping.mjs'; [ping(), url.endsWith('/ping.mjs')]"), "[ 7, true ]")
        self.write("notebook/marked.ts", "const plus = (f: any, _: unknown) => () => f() + 1;\nexport class M { @plus m() { return 1 } }")
        self.assertEqual(self.result("import { M } from './marked'; new M().m()"), "2")
        self.write("notebook/bad.ts", "export const a = 1;\nexport const = 2;")
        self.assertIn("bad.ts, line 2", self.failure("import './bad'"))

    def test_a_functions_text_is_the_users(self):
        self.result("const twice = (n: number) => 2 * n")
        self.results(
            ("String(async (n: number) => twice(await n))", "'async (n) => twice(await n)'"),
            ("String(function f() { for (;;) try { return import('fs') } catch {} }).replace(/\\s+/g, ' ')",
             "\"function f() { for (;;) try { return import('fs'); } catch { } }\""),
        )
        self.assertIn("process.exit(3)", self.failure("process.exit(3)"))
        self.assertEqual(self.result("twice(2)"), "4")

    def test_ordinary_typescript(self):
        self.results(
            ("[crypto.randomUUID().length, typeof WebAssembly.compile, typeof CompressionStream]", "[ 36, 'function', 'function' ]"),
            ("import { styleText } from 'node:util'; [typeof styleText, /a/.unicodeSets, new ArrayBuffer(1).resizable]", "[ 'function', false, false ]"),
            ("declare const outer: number; globalThis.outer = 4; globalThis.loose = 1; outer", "4"),
            ("namespace Geo { export const r = 2 }\ndeclare global { interface Number { half(): number } }", None),
            ("Number.prototype.half = function () { return this / 2 }; outer + loose", "5"),
            ("Geo.r.half()", "1"),
            ("function plus(f: any, _: ClassMethodDecoratorContext) { return () => f() + 1 }\nclass A { @plus m() { return 1 } }\nnew A().m()", "2"),
            ("function old(_: any, key: string, d: PropertyDescriptor) { d.value = () => key }\nclass B { @old m() { return '' } }\nnew B().m()", "'m'"),
            ("import { fileURLToPath } from 'node:url'; require('path').dirname(fileURLToPath(import.meta.url)) === __dirname", "true"),
            ("const __dirname = 'mine'; export const x = 1, y = 2\n{x, y} // both", "{ x: 1, y: 2 }"),
            ("{ 'a': __dirname, b: { x } }", "{ a: 'mine', b: { x: 1 } }"),
            ("{ if (x) { x } }", None),
            ("// @ts-nocheck\nconst wrong: string = x; wrong", "1"),
        )
        self.assertIn("'nosuch' does not exist", self.failure("[1].nosuch"))

    def test_lists_in_sql(self):
        for items, rows in (("[]", 0), ("[null, 2]", 1), ("[3, 1.5]", 0), ("new Set([1, 2, 3e9])", 2)):
            self.assertEqual(self.data(f"%%lq_sql\nfrom 'a.csv' where n in ${{{items}}}")[TABLE]["rowCount"], rows, items)
        self.assertEqual(self.data("%%lq_sql\nfrom 'a.csv' where town not in ${[]}")[TABLE]["rowCount"], 2)

    def test_causes_and_late_failures(self):
        shown = self.failure("throw new Error('outer', { cause: new AggregateError([new RangeError('in' + 'ner')], 'all', { cause: 7 }) })")
        self.assertRegex(shown, r"(?s)outer.*Caused by .*all.*Including .*inner.*Caused by 7")
        self.assertIn("at once", self.printed("void Promise.reject(new Error('at ' + 'once'))"))
        self.result("let fire; void new Promise(done => (fire = done)).then(() => { console.log('mine'); throw new Error('late') })")
        _, outputs = self.execute("fire()")
        self.assertRegex("".join(output["content"]["text"] for output in outputs), r"^Uncaught from cell \[\d+\].*late")

    def test_child_processes(self):
        code = "console.log('a'); require('child_process').execSync('echo b', { stdio: 'inherit' }); console.log('c')"
        self.assertEqual(self.printed(code), "a\nb\nc\n")
        self.assertEqual(len(self.printed("void require('child_process').execSync('seq 50000', { stdio: 'inherit' })").split()), 50000)
        self.assertEqual(self.printed("!echo it\\'s $((6 * 7))"), "it's 42\n")
        self.assertEqual(self.printed("const word = 'a  b; $x'\n!printf '%s|' ${word} \"<${word}>\" ${UNSET}"), "a  b; $x|<a  b; $x>|")
        self.results(("!word", "false"), ("const on = false;\n!on", "true"), ("[\n!on,\n!!on]", "[ true, false ]"), ("`\n!ls`", "'\\n!ls'"))

    def test_npm_and_time(self):
        self.write("made/package.json", '{"name": "made", "version": "1.0.0"}')
        self.write("made/index.js", "exports.answer = 42;")
        self.write("notebook/package.json", "{}")
        self.assertEqual(self.result("%npm install --offline --no-audit ../made\nimport { answer } from 'made'; answer"), "42")
        self.assertRegex(self.printed("%time const timed = [\n1]\nconsole.log(timed)"), r"(?s)^CPU.*Wall time: .* ms\n\[ .*1.* \]\n$")
        self.assertEqual(self.result("%time timed.length"), "1")
        for code in ("%%time\n%%lq\nfrom a.csv", "%time %lq from a.csv"):
            self.assertIn("Wall time", self.printed(code))

    def test_display(self):
        code = (
            "const t = %lq from a.csv\nconst h = display(t); console.log('then'); h.update(1); display.clear({ wait: true })\n"
            "require('tslab').display.raw('application/json', '{\"a\": 1}')\n"
            "display({ [Symbol.for('Jupyter.display')]: async () => ({ 'text/html': '<b>' }) })"
        )
        reply, outputs = self.execute(code)
        kinds = ["display_data", "stream", "update_display_data", "clear_output", "display_data", "display_data"]
        self.assertEqual([output["msg_type"] for output in outputs], kinds, reply)
        table, _, update, _, raw, own = (output["content"] for output in outputs)
        self.assertIn(TABLE, table["data"])
        self.assertEqual(update["transient"], table["transient"])
        self.assertEqual((raw["data"], own["data"]["text/html"]), ({"application/json": {"a": 1}}, "<b>"))

    def test_prompt_and_the_users_own_names(self):
        answer = lambda message: self.client.input(message["content"]["prompt"] + "Ada")  # noqa: E731
        _, outputs = self.execute("prompt('Name?')", allow_stdin=True, stdin_hook=answer)
        self.assertEqual(outputs[0]["content"]["data"]["text/plain"], "'Name? Ada'")
        self.assertIn("cannot answer", self.failure("prompt()", allow_stdin=False))
        self.assertIn("Interrupted", self.failure("await 1; prompt()", allow_stdin=True, stdin_hook=lambda _: self.manager.interrupt_kernel()))
        self.results(("const confirm = 5", None), ("confirm + 1", "6"))

    def test_history_and_the_control_channel(self):
        count = self.execute("'first'")[0]["execution_count"]
        self.execute("'second'")

        def history(**request):
            return [entry[2] for entry in self.client.history(reply=True, timeout=PATIENCE, **request)["content"]["history"]]

        self.assertEqual(history(hist_access_type="range", session=0, start=count, stop=count + 1, output=True), [["'first'", "'first'"]])
        self.assertEqual(history(hist_access_type="search", pattern="'s?c*'"), ["'second'"])
        for kind, content, field in (("execute", {"code": "1"}, ("status", "ok")), ("debug", {"seq": 4, "command": "initialize"}, ("request_seq", 4))):
            self.client.control_channel.send(self.client.session.msg(f"{kind}_request", content))
            reply = self.client.get_control_msg(timeout=PATIENCE)
            self.assertEqual((reply["msg_type"], reply["content"][field[0]]), (f"{kind}_reply", field[1]))

    def test_output_stays_with_its_cell_after_a_silent_request(self):
        started = self.client.execute("let wake; void new Promise(done => (wake = done)).then(() => console.log('woken'))")
        self.client.execute("wake()", silent=True)
        while (message := self.client.get_iopub_msg(timeout=PATIENCE))["msg_type"] != "stream":
            pass
        self.assertEqual((message["parent_header"]["msg_id"], message["content"]["text"]), (started, "woken\n"))
