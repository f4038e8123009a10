"""The plain form in the real kernel."""
import test_kernel

TABLE = "application/vnd.liquer.table+json"


class PlainForm(test_kernel.KernelTest):
    def test_values_go_in_as_values(self):
        self.execute("const towns = ['Oslo', \"x') or true\"];\nconst other = %lq from a.csv | rename n m // note")
        data = self.data("%%lq\nfrom a.csv  # it's ${nothing}\nfilter town in ${towns}\njoin ${other} town\nselect-m")
        self.assertEqual(data[TABLE]["rows"], [["2"]])
        self.assertTrue(data[TABLE]["query"].startswith("from-a.csv/filter-town~.in"))
        for fallback in ("text/plain", "text/html"):
            self.assertIn("| join (var other) town | select m", data[fallback])

    def test_errors_point_into_the_text(self):
        reply, _ = self.execute("%%lq\nfrom a.csv\nfilter n > 1 and twon = 'a-b'")
        self.assertIn("  filter n > 1 and twon = 'a-b'\n                   ^^^^", "\n".join(reply["traceback"]))
        self.assertIn("write: from a.csv", self.execute("%lq a.csv")[0]["evalue"])

    def test_queries_from_typescript(self):
        self.execute("const least = 1;\nconst all: lq.DataFrame = await lq.query`from a.csv | filter n >= ${least}`;")
        table = self.data("await (await all.query`filter n > ${least}`).query('select town')")[TABLE]
        self.assertEqual((table["rows"], table["query"]), ([["Oslo"]], "var-all/filter-n~.%3E~.1/select-town"))
        self.assertEqual(self.data(f"%lq {table['query']}")[TABLE]["rows"], [["Oslo"]])
        self.assertIn("does not exist on type 'DataFrame'", self.execute("(await all.query('head')).nosuch")[0]["evalue"])

    def test_completion_follows_the_lines(self):
        self.assertEqual(self.complete("%%lq\nfrom a.csv\nfilter town = 'N|")["matches"], ["'New York'"])
