"""Requests, calls and the end of the process, against fake_engine.py."""

import pathlib
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from jupyterlab_liquer import LiquerError
from jupyterlab_liquer.channel import Channel

FAKE_ENGINE = [sys.executable, "-S", str(pathlib.Path(__file__).with_name("fake_engine.py"))]


def start(listener, command=FAKE_ENGINE):
    with mock.patch("jupyterlab_liquer.channel.engine_command", return_value=command):
        return Channel(listener)


class ChannelTest(unittest.TestCase):
    def setUp(self):
        self.listener = mock.Mock(spec=["answer", "forward_comm_message", "ended"])
        self.show = mock.Mock()
        self.channel = start(self.listener)
        self.addCleanup(self.assertRaises, LiquerError, self.request, "die")

    def request(self, method, **params):
        return self.channel.request(method, params, self.show)

    def answer_of(self, serve, **params):
        """What the engine gets when it makes a call, and `serve` handles that."""
        self.listener.answer.side_effect = lambda *_: serve()
        return self.request("call", **params)

    def test_each_thread_gets_its_own_reply(self):
        with ThreadPoolExecutor(8) as pool:
            replies = pool.map(lambda n: self.request("echo", n=n)["params"]["n"], range(50))
            self.assertEqual(list(replies), list(range(50)))

    def test_an_error_is_raised_and_the_channel_goes_on(self):
        with self.assertRaisesRegex(LiquerError, "^No such column$"):
            self.request("fail")
        self.assertEqual(self.request("echo", text="é\n")["params"], {"text": "é\n"})

    def test_outputs_and_comm_messages_are_routed_and_noise_is_skipped(self):
        self.assertEqual(self.request("chatter"), "done")
        self.show.assert_called_once_with("stream", {"text": "hi"})
        self.listener.forward_comm_message.assert_called_once_with({"type": "comm_msg"})

    def test_a_call_runs_on_the_thread_whose_request_caused_it(self):
        self.assertEqual(self.answer_of(threading.get_ident)["result"], threading.get_ident())
        self.listener.answer.assert_called_once_with(self.channel, "command", {})

    def test_a_call_without_a_request_gets_a_new_thread(self):
        answer = self.answer_of(threading.get_ident, isDetached=True)
        self.assertNotEqual(answer["result"], threading.get_ident())

    def test_a_request_inside_a_call_names_that_call(self):
        answer = self.answer_of(lambda: self.request("echo"))
        self.assertEqual(answer["result"]["within"], answer["answers"])
        self.assertNotIn("within", self.request("echo"))

    def test_only_a_liquer_error_is_passed_on_as_a_whole_message(self):
        answer = self.answer_of(lambda: self.request("fail"))
        self.assertEqual((answer["error"], answer["isWorded"]), ("No such column", True))
        answer = self.answer_of(lambda: 1 / 0)
        self.assertRegex(answer["error"], "^ZeroDivisionError: ")
        self.assertNotIn("isWorded", answer)

    def test_an_answer_that_is_not_json_fails_the_call(self):
        self.assertRegex(self.answer_of(object)["error"], "^TypeError: ")

    def test_an_interrupt_cancels_the_request(self):
        with self.assertRaises(KeyboardInterrupt) as raised:
            self.answer_of(mock.Mock(side_effect=KeyboardInterrupt))
        self.assertIn("The query was interrupted", raised.exception._render_traceback_()[0])
        self.assertEqual(self.request("report")["cancelled"], [1])

    def test_a_release_waits_until_no_call_is_being_served(self):
        def release_and_report():
            self.channel.release(7)
            return self.request("report")["released"]

        self.assertEqual(self.answer_of(release_and_report)["result"], [])
        self.assertEqual(self.request("report")["released"], [7])

    def test_a_dead_engine_fails_this_request_and_later_ones(self):
        self.assertTrue(self.channel.is_open)
        for method in ("die", "echo"):
            with self.assertRaisesRegex(LiquerError, r"stopped \(exit code 3\).*\nOut of memory$"):
                self.request(method)
        self.assertFalse(self.channel.is_open)
        self.listener.ended.assert_called_once_with()

    def test_a_fork_does_not_share_the_process(self):
        with mock.patch("os.getpid", return_value=-1):
            self.assertFalse(self.channel.is_open)

    def test_a_missing_program_is_reported(self):
        with self.assertRaisesRegex(LiquerError, "engine could not start"):
            start(self.listener, [str(pathlib.Path(__file__).with_name("no-such-node"))])
