"""How Jupyter starts the kernel and leaves it: encryption, and a parent that dies."""
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time
import unittest

import psutil
import zmq
import zmq.utils.monitor
from jupyter_client.connect import write_connection_file
from jupyter_client.manager import KernelManager
from test_python import is_alive

PATIENCE = 60
WHEEL_LAUNCHER = [sys.executable, "-m", "jupyterlab_liquer"]


class Launch(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = pathlib.Path(scratch.name)

    def start(self, manager):
        manager.start_kernel(cwd=str(self.root))
        self.addCleanup(manager.shutdown_kernel)
        client = manager.client()
        client.start_channels()
        self.addCleanup(client.stop_channels)
        client.wait_for_ready(PATIENCE)
        return client

    def test_every_socket_is_encrypted(self):
        manager = KernelManager(kernel_name="liquer", transport_encryption="required")
        client = self.start(manager)
        outputs = []
        client.execute_interactive("%lq iov 7", output_hook=outputs.append, timeout=PATIENCE)
        self.assertIn("7:0-7:999999", str(outputs))
        kinds = {"shell": zmq.DEALER, "control": zmq.DEALER, "stdin": zmq.DEALER, "iopub": zmq.SUB, "hb": zmq.REQ}
        outcomes = zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED
        with zmq.Context() as context:
            for name, kind in kinds.items():
                for has_keys in (True, False):
                    with context.socket(kind) as socket, socket.get_monitor_socket(outcomes) as monitor:
                        socket.linger = 0
                        if has_keys:
                            socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()
                            socket.curve_serverkey = manager.curve_publickey
                        socket.connect(f"tcp://{manager.ip}:{getattr(manager, f'{name}_port')}")
                        self.assertTrue(monitor.poll(PATIENCE * 1000))
                        event = zmq.utils.monitor.recv_monitor_message(monitor)["event"]
                        socket.disable_monitor()
                        self.assertEqual(event == zmq.EVENT_HANDSHAKE_SUCCEEDED, has_keys, name)

    def test_half_a_key_pair_is_refused(self):
        file, _ = write_connection_file(str(self.root / "k.json"), ip="127.0.0.1", curve_publickey=zmq.curve_keypair()[0])
        ended = subprocess.run([*WHEEL_LAUNCHER, "kernel", file], cwd=self.root, capture_output=True, timeout=PATIENCE, check=False)
        self.assertEqual(ended.returncode, 1)
        self.assertIn(b"curve_secretkey", ended.stderr)

    def assert_ends_with_its_parent(self, script):
        """The script starts a process, prints its id, and dies at once."""
        with subprocess.Popen([sys.executable, "-c", script], cwd=self.root, stdout=subprocess.PIPE) as parent:
            child = psutil.Process(int(parent.stdout.readline()))
        self.addCleanup(lambda: is_alive(child) and child.kill())
        deadline = time.monotonic() + PATIENCE
        while is_alive(child):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)

    def test_the_kernel_ends_if_jupyter_dies_while_it_starts(self):
        file, _ = write_connection_file(str(self.root / "k.json"), ip="127.0.0.1")
        self.assert_ends_with_its_parent(f"""if True:
            import os
            from jupyter_client.launcher import launch_kernel
            print(launch_kernel({json.dumps([*WHEEL_LAUNCHER, "kernel", file])}).pid, flush=True)
            os._exit(1)
        """)

    @unittest.skipUnless(hasattr(os, "fork"), "needs fork")
    def test_the_relay_ends_with_python_although_a_fork_holds_its_input(self):
        self.assert_ends_with_its_parent("""if True:
            import os, psutil, time
            from jupyterlab_liquer.engine import ENGINE
            ENGINE.connect()
            (node,) = psutil.Process().children()
            if os.fork() == 0:
                while node.is_running() and node.status() != psutil.STATUS_ZOMBIE:
                    time.sleep(0.05)
                os._exit(0)
            print(node.pid, flush=True)
            os._exit(1)
        """)

    @unittest.skipIf(os.name == "nt", "needs env")
    def test_a_jupyter_outside_the_container_keeps_its_kernel(self):
        manager = KernelManager(kernel_name="liquer")
        # No process has this id.
        manager.kernel_spec.argv[:0] = ["env", f"JPY_PARENT_PID={2**31 - 1}"]
        client = self.start(manager)
        reply = client.execute_interactive("await new Promise(done => setTimeout(done, 1200))", timeout=PATIENCE, output_hook=lambda _: None)
        self.assertEqual(reply["content"]["status"], "ok")
