"""A real ipykernel with the extension loaded."""

import pathlib
import tempfile
import textwrap
import unittest
import uuid

import test_kernel
from jupyter_client.manager import start_new_kernel
from test_kernel import PATIENCE

TABLE = "application/vnd.liquer.table+json"


class PythonTest(unittest.TestCase):
    #: Run before the extension is loaded.
    prelude = ""

    execute = test_kernel.KernelTest.execute
    data = test_kernel.KernelTest.data
    result = test_kernel.KernelTest.result

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.root = pathlib.Path(scratch.name)
        (cls.root / "a.csv").write_text("town,n\nNew York,1\nOslo,2\n")
        cls.manager, cls.client = start_new_kernel(kernel_name="python3", cwd=scratch.name)
        cls.addClassCleanup(cls.manager.shutdown_kernel, now=True)
        cls.addClassCleanup(cls.client.stop_channels)
        cls().run_cell(cls.prelude)
        cls().run_cell("%load_ext jupyterlab_liquer\nfrom jupyterlab_liquer import *")

    def run_cell(self, code):
        reply, outputs = self.execute(textwrap.dedent(code).strip())
        self.assertEqual(reply["status"], "ok", "\n".join(reply.get("traceback", [])))
        return outputs

    def rows(self, code):
        return self.data(code)[TABLE]["rows"]

    def failure(self, code):
        reply, _ = self.execute(code)
        self.assertEqual(reply["status"], "error")
        self.assertEqual(len(reply["traceback"]), 1, reply["traceback"])
        return reply["evalue"]

    def open_comm(self):
        comm_id = uuid.uuid4().hex
        self.send("comm_open", {"comm_id": comm_id, "target_name": "liquer", "data": {}})
        return comm_id

    def send(self, kind, content):
        self.client.shell_channel.send(self.client.session.msg(kind, content))

    def ask(self, comm_id, method, **params):
        data = {"id": 1, "method": method, "params": params}
        self.send("comm_msg", {"comm_id": comm_id, "data": data})
        while True:
            content = self.client.get_iopub_msg(timeout=PATIENCE)["content"]
            if content.get("comm_id") == comm_id and {"result", "error"} & set(content["data"]):
                self.assertNotIn("error", content["data"])
                return content["data"]["result"]
