"""A file's first rows, while a query that a test holds up is still running."""
import json
import uuid

from test_kernel import PATIENCE, KernelTest

LOADING = "application/vnd.liquer.loading+json"
HOLD = """var gate: any = {};
lq.command(async function hold(df: lq.DataFrame) { await new Promise(open => (gate.open = open)); return df });
lq.firstCommand(function release() { gate.open(); return 'released' }, { volatile: true });"""


class FirstRows(KernelTest):
    def setUp(self):
        self.result(HOLD)
        self.name = f"t{uuid.uuid4().hex}.csv"
        self.write(f"notebook/{self.name}", "n,town\n" + "".join(f"{n},Oslo {n}\n" for n in range(60000)))
        self.comm = uuid.uuid4().hex
        self.seen = []
        self.send("comm_open", target_name="liquer", data={})

    def send(self, kind, **content):
        self.client.shell_channel.send(self.client.session.msg(kind, {"comm_id": self.comm, **content}))

    def until(self, wanted):
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            self.seen.append(message)
            if wanted(message["msg_type"], message["content"].get("data", {})):
                return message["content"].get("data")

    def start_cell(self):
        self.client.execute(f"%lq from {self.name} | hold | summarize rows = count()")
        self.until(lambda kind, data: LOADING in data)
        rows = self.seen[-1]["content"]["transient"]["firstRows"]
        self.assertEqual((rows["file"], rows["columns"], rows["rows"][1]), (self.name, ["n", "town"], ["1", "Oslo 1"]))
        self.until(lambda kind, data: data.get(LOADING, {}).get("label") == "hold")

    def outputs(self):
        return [m for m in self.seen if m["msg_type"] not in ("status", "comm_msg", "execute_input")]

    def test_the_result_replaces_them_and_no_output_holds_them(self):
        self.start_cell()
        self.send("comm_msg", data={"id": 2, "method": "run", "params": {"query": "release"}})
        self.until(lambda kind, data: kind == "execute_result")
        self.assertEqual(self.client.get_shell_msg(timeout=PATIENCE)["content"]["status"], "ok")
        self.assertEqual([m["msg_type"] for m in self.outputs()[-2:]], ["clear_output", "execute_result"])
        self.assertNotIn("Oslo", json.dumps([m["content"].get("data") for m in self.outputs()]))

    def test_an_interrupt_removes_them(self):
        self.start_cell()
        self.manager.interrupt_kernel()
        self.until(lambda kind, data: kind == "error")
        self.assertEqual(self.client.get_shell_msg(timeout=PATIENCE)["content"]["ename"], "Interrupted")
        self.assertEqual([m["msg_type"] for m in self.outputs()[-2:]], ["clear_output", "error"])

    def test_the_explorer_gets_them_as_progress(self):
        self.send("comm_msg", data={"id": 3, "method": "explore", "params": {"query": f"from {self.name} | hold"}})
        reply = self.until(lambda kind, data: "firstRows" in data.get("progress", {}))
        self.send("comm_msg", data={"id": 3, "cancel": True})
        self.assertEqual(reply["progress"]["firstRows"]["rows"][0], ["0", "Oslo 0"])
