"""Every example in the README and docs/, run as a reader would: page by page, among the examples."""

import csv
import http.server
import io
import json
import os
import pathlib
import subprocess
import tempfile
import threading
import unittest

import test_kernel
from jupyter_client.manager import start_new_kernel
from manual import anchors_of, code_in, examples_of, links_of

ROOT = pathlib.Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TABLE = "application/vnd.liquer.table+json"
LIQUER = 'liquer() { node "$LIQUER_PROGRAM" "$@"; }\n'
#: Fences that are not run: they start or install something, or only show a layout.
NOT_RUN = ("sh by-hand", "ts by-hand", "text")


class Page(unittest.TestCase):
    execute = test_kernel.KernelTest.execute

    def start(self, page):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        self.clients = {}
        self.shell("liquer examples .")
        if prepare := getattr(self, f"prepare_{page.stem}", None):
            prepare()

    def prepare_trino(self):
        """The steps are the same on any source. `npm run test:cluster` has a real cluster."""
        sales = [{"market": "Lagos", "date": "2024-01-31", "price": 1}]
        self.cell(f"lq.dataset().addServer('warehouse', new lq.Records({{ sales: {json.dumps(sales)} }})); 0")

    def prepare_commands(self):
        """Set up what a page's prose says that its examples need."""
        self.shell(next(body for _, tag, body, _ in examples_of(read(ROOT / "docs/conditions.md")) if tag == "sh"))
        blobs = http.server.HTTPServer(("127.0.0.1", 0), Blob)
        threading.Thread(target=blobs.serve_forever, daemon=True).start()
        self.addCleanup(blobs.server_close)
        self.addCleanup(blobs.shutdown)
        self.cell(
            f"""const prices = [{{ price: 1 }}];
            lq.defaultEngine().servers.lab = await lq.serve({{ engine: lq.createEngine(), port: 0 }});
            lq.defaultEngine().servers.blobs = {{ url: 'http://127.0.0.1:{blobs.server_port}' }}; 0"""
        )

    def shell(self, script):
        env = {**os.environ, "LIQUER_PROGRAM": str(ROOT / "bin/liquer.js")}
        done = subprocess.run(
            ["sh", "-ec", LIQUER + script], cwd=self.folder, env=env, capture_output=True, text=True, timeout=120
        )
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def cell(self, code, kernel="liquer"):
        """What the cell shows: a table as CSV, and anything else as text."""
        if kernel not in self.clients:
            manager, self.clients[kernel] = start_new_kernel(kernel_name=kernel, cwd=str(self.folder))
            self.addCleanup(manager.shutdown_kernel, now=True)
            self.addCleanup(self.clients[kernel].stop_channels)
        self.client = self.clients[kernel]
        reply, outputs = self.execute(code)
        self.assertEqual(reply["status"], "ok", f"{code}\n{reply.get('evalue')}")
        return "".join(self.shown(output["content"]) for output in outputs)

    def shown(self, content):
        self.assertNotEqual(content.get("name"), "stderr", content)
        data = content.get("data", {})
        # A template shows a failed query in its place.
        self.assertNotIn("lq-error", json.dumps(data).lower())
        for part in data.values():
            warnings = part.get("warnings", []) if isinstance(part, dict) else []
            self.assertEqual([each for each in warnings if "only names the result" not in each], [])
        if "application/vnd.liquer.loading+json" in data or "transient" in content and TABLE not in data:
            return ""
        if TABLE not in data:
            return content.get("text") or data.get("text/plain", "")
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([[each["name"] for each in data[TABLE]["columns"]], *data[TABLE]["rows"]])
        return text.getvalue()

    def run_example(self, tag, body):
        if tag == "lq":
            self.last_query = body
            return self.cell(f"%%lq\n{body}")
        if tag == "sql":
            return self.cell(f"%%lq_sql\n{body}")
        if tag == "ts":
            return self.cell(body)
        if tag == "python":
            return self.cell(body, "python3")
        if tag == "sh":
            return self.shell(body)
        if tag == "json":
            return self.check_configuration(body)
        if tag == "table":
            return self.run_table(body)
        if tag.startswith("yaml "):
            return (self.folder / tag.split()[1]).write_text(body)
        return self.assertIn(tag, NOT_RUN, "A fence needs a tag that says how it is run")

    def check_configuration(self, text):
        """Check a configuration against the schema only, since the servers that it names do not exist."""
        check = "require('./lib/setup/config-file').checkConfig(JSON.parse(process.argv[1]))"
        subprocess.run(["node", "-e", check, text], cwd=ROOT, check=True, timeout=120)

    def run_table(self, rows):
        """A column "Steps" goes on from the query above it, and a column "Query" stands alone."""
        for row in rows:
            for steps in code_in(row.get("Steps", "")):
                self.cell(f"%%lq result\n{self.last_query}\n{steps}")
            for query in code_in(row.get("Query", "")):
                self.cell(f"%lq {query}")

    def run_page(self, page):
        self.start(page)
        for line, tag, body, output in examples_of(read(page)):
            with self.subTest(f"{page.name}:{line}"):
                shown = self.run_example(tag, body)
                if output is not None:
                    self.assertEqual(shown.strip("\n"), output)

    def test_pandas_and_sql_give_what_their_translations_do(self):
        page = ROOT / "docs/translations.md"
        self.start(page)
        start, table, *_ = examples_of(read(page))
        self.cell(TRANSLATIONS, "python3")
        self.assertGreater(len(table.body), 20)
        for row in table.body:
            steps, pandas, sql = (code_in(row[name])[0] for name in ("Steps", "pandas", "SQL, as in DuckDB"))
            with self.subTest(row["To"]):
                self.cell(f"%%lq ours\n{start.body}\n{steps}", "python3")
                self.cell(f"%%lq_sql theirs\n{sql}", "python3")
                self.cell(f"assert_alike(ours.to_pandas(), theirs.to_pandas(), {pandas})", "python3")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for link in (link for link in links_of(read(page)) if "://" not in link):
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                with self.subTest(f"{page.name}: {link}"):
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(read(target)))


TRANSLATIONS = """
%load_ext jupyterlab_liquer
import pandas as pd
df = pd.read_csv("data/stocks.csv", parse_dates=["date"], date_format="%b %d %Y")
firms = pd.read_csv("firms.csv")

def in_order(table):
    table = pd.DataFrame(table).reset_index(drop=table.index.name is None).rename_axis(columns=None)
    table = table.astype({name: "datetime64[us]" if name == "date" else float for name in table if name not in ("symbol", "name", "variable")})
    return table.sort_index(axis=1).sort_values(sorted(table)).reset_index(drop=True)

def assert_alike(ours, *others):
    assert len(ours) > 0
    for other in others:
        pd.testing.assert_frame_equal(in_order(ours), in_order(other), check_dtype=False)
"""


class Blob(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"channel,board\n0,A\n")

    def log_message(self, *_):
        pass


def read(page):
    return page.read_text(encoding="utf-8")


for each in PAGES:
    if any(example.tag != "table" for example in examples_of(read(each))):
        setattr(Page, f"test_{each.stem.replace('-', '_')}", lambda self, page=each: self.run_page(page))
