"""%%lq_sql in the real kernel."""
from test_kernel import KernelTest


class Sql(KernelTest):
    def test_values_are_bound_and_dataframes_are_tables(self):
        self.data("const town = \"O'; --\"; const towns = [{ town: 'Oslo', m: 5 }]; const df = %lq df_from-a.csv")
        shown = self.data("%%lq_sql out\nselect n + m as total, ${town} as t -- not ${this}\nfrom ${df} join towns using (town);")
        self.assertEqual(shown["application/vnd.liquer.table+json"]["query"], "var-out")
        self.assertEqual(self.result("await out.rows()"), "[ { total: 7, t: \"O'; --\" } ]")

    def test_a_result_follows_its_variable(self):
        for value in (1, 2):
            self.data(f"var list = [{{ n: {value} }}]")
            self.data("%%lq_sql copy\nfrom list")
            self.assertEqual(self.result("(await copy.rows())[0].n"), str(value))

    def test_views_and_tables_last(self):
        made = self.data("%%lq_sql\ncreate table kept (amount int); create view doubled as select 2 * amount twice from kept")
        self.assertEqual(made["text/plain"], "Created the view doubled")
        shown = self.data("%%lq_sql seen\ninsert into kept values (4); from doubled")
        self.assertEqual(shown["application/vnd.liquer.table+json"]["query"], "var-seen")
        for code, expected in [
            ("%%lq_sql\nfrom doub|", ["doubled"]),
            ("%%lq_sql\nselect twi| from doubled", ["twice"]),
            ("%%lq_sql\ncreate or replace view fresh as select 1; pivot fre|", ["fresh"]),
            ("%%lq_sql\nfrom read_csv('a|", ["a.csv"]),
            ("%%lq_sql\nselect tow| from read_csv('a.csv')", ["town"]),
        ]:
            self.assertEqual(self.complete(code)["matches"], expected, code)
        self.complete("%lq sql-insert into kept values (5); from kept/eq-|")
        self.data("%%lq_sql seen\nfrom doubled")
        self.assertEqual(self.result("await seen.rows()"), "[ { twice: 8 } ]")
        self.assertIn("\n│", self.data("%%lq_sql\nexplain from doubled")["text/plain"])
        self.data("%%lq_sql\ndrop view doubled; drop table kept")

    def test_errors(self):
        for code, message in [
            ("select 1\nfrom 'a.csv' wher x", "line 2, column 19"),
            ("select '${1}'", "outside quotes"),
            ("select\n${absent}", "absent"),
        ]:
            reply, _ = self.execute(f"%%lq_sql\n{code}")
            self.assertIn(message, reply["evalue"] + "".join(reply["traceback"]))

    def test_completion(self):
        self.data("lq.dataset().addServer('crm', new lq.Records({ users: [{ 'Full name': 'x', id: 1 }] })); var limit_of = 1")
        for code, expected in [
            ("%%lq_sql\nselect * from crm.u|", ["crm.users"]),
            ("%%lq_sql\nselect * from us|", ["users"]),
            ("%%lq_sql\nselect * from 'a|", ["a.csv"]),
            ("%%lq_sql\nselect u.| from 'a.csv' join crm.users u on true", ['"Full name"', "id"]),
            ("%%lq_sql\nselect tow| from 'a.csv'", ["town"]),
            ("%%lq_sql\nselect ${limit_o|}", ["limit_of"]),
            ("%lq table_from-crm-|", ["users"]),
        ]:
            self.assertEqual(self.complete(code)["matches"], expected, code)
