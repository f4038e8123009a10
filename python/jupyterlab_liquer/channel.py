"""One Node process, and lines of JSON over its standard streams.

The other end is src/kernel-bridge/relay/. Python sends requests (`id`), and the engine replies with
the same `id`. The engine sends calls (`call`), and Python replies with `answers`. They nest:
`during` names the request that caused a call or an output, and `within` the call that caused a
request.
"""

from __future__ import annotations

import contextlib
import contextvars
import itertools
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import Any, Protocol

from .errors import LiquerError, describe, hide_traceback
from .runtime import engine_command

Message = dict[str, Any]
#: Takes an output message's type, such as `stream` or `display_data`, and its content.
Show = Callable[[str, Message], None]

# How long an interrupted request waits for each further message from the engine.
_CANCEL_SECONDS = 1.0
# Waits are this short because Windows notices an interrupt only between them.
_WAKE_SECONDS = 0.2


class Listener(Protocol):
    """What a channel calls when the engine sends something other than a reply."""

    def answer(self, channel: Channel, method: str, params: Message) -> object:
        """Serve a call from the engine."""

    def forward_comm_message(self, comm_message: Message) -> None:
        """Send a message to the browser."""

    def ended(self) -> None:
        """The process has gone."""


class _ThreadState(threading.local):
    """One thread's open requests, and the calls from the engine that it is serving.

    Nested requests share one inbox, so the innermost serves the calls caused by any of them.
    """

    def __init__(self) -> None:
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.replies: dict[int, Message] = {}
        self.requests: set[int] = set()
        self.calls: list[int] = []


class Channel:
    """Starts the engine's process, and exchanges messages with it from any thread.

    A call from the engine runs on the thread whose request caused it, or else on a new thread.
    """

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._owner_pid = os.getpid()
        self._ids = itertools.count(1)
        self._thread = _ThreadState()
        self._inboxes: dict[int, queue.SimpleQueue[Message]] = {}
        self._displays: dict[int, Show] = {}
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._released: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._serving: set[int] = set()
        self._lock = threading.Lock()
        self._stop_message: str | None = None
        self._stderr = tempfile.TemporaryFile()
        # The process gets its own group, so that interrupting the kernel does not kill it.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        try:
            self._process = subprocess.Popen(
                [*engine_command(), "relay", str(self._owner_pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._stderr,
                start_new_session=True,
                creationflags=flags,
            )
        except OSError as error:
            self._stderr.close()
            raise LiquerError(f"LiQuer's engine could not start: {error}") from None
        for work in (self._read, self._write):
            threading.Thread(target=work, name="liquer", daemon=True).start()

    @property
    def is_open(self) -> bool:
        """False once the process has ended, and in a fork, which must start its own."""
        return self._owner_pid == os.getpid() and self._process.poll() is None

    def send(self, message: Message) -> None:
        """Queue a message for the writer thread, so that an interrupt cannot leave half a line."""
        self._outbox.put(json.dumps(message, allow_nan=False).encode() + b"\n")

    def release(self, handle: int) -> None:
        """Let the engine drop a result.

        This is sent with the next request made while no call is being served, because the answer to
        a call may still refer to the handle.
        """
        self._released.put(handle)

    def post(self, method: str, params: Message) -> None:
        """A request whose reply nobody waits for."""
        self.send({"id": next(self._ids), "method": method, "params": params})

    def request(self, method: str, params: Message, show: Show) -> Any:
        """Send a request and return its result, serving the engine's calls in the meantime."""
        thread, number = self._thread, next(self._ids)
        message = {"id": number, "method": method, "params": params}
        if thread.calls:
            message["within"] = thread.calls[-1]
        with self._lock:
            if self._stop_message is not None:
                raise LiquerError(self._stop_message)
            self._inboxes[number] = thread.inbox
            while not self._serving and not self._released.empty():
                self.send({"release": self._released.get()})
        thread.requests.add(number)
        # The reader thread shows the outputs, since this one may be busy running a command.
        # ipykernel finds the cell that they belong to in this thread's context variables.
        context = contextvars.copy_context()
        self._displays[number] = lambda kind, content: context.run(show, kind, content)
        try:
            self.send(message)
            while number not in thread.replies:
                with contextlib.suppress(queue.Empty):
                    self._dispatch(thread.inbox.get(timeout=_WAKE_SECONDS))
            reply = thread.replies[number]
        except KeyboardInterrupt as interrupt:
            self.send({"cancel": number})
            # Wait briefly for the reply: the engine removes its progress bar before sending it.
            with contextlib.suppress(queue.Empty):
                while number not in thread.replies:
                    self._dispatch(thread.inbox.get(timeout=_CANCEL_SECONDS), is_finishing=True)
            hide_traceback(interrupt)
            raise
        finally:
            self._finish(number)
        if "error" in reply:
            raise LiquerError(reply["error"])
        return reply.get("result")

    def _finish(self, number: int) -> None:
        thread = self._thread
        with self._lock:
            del self._inboxes[number]
        del self._displays[number]
        thread.requests.remove(number)
        thread.replies.pop(number, None)
        # Nobody will read this inbox any more, so calls that came late get threads of their own.
        while not thread.requests and not thread.inbox.empty():
            self._dispatch(thread.inbox.get(), is_finishing=True)

    def _dispatch(self, message: Message, is_finishing: bool = False) -> None:
        thread = self._thread
        if "call" in message:
            (self._serve_in_new_thread if is_finishing else self._serve)(message)
        elif message["id"] in thread.requests:
            thread.replies[message["id"]] = message

    def _serve(self, call: Message) -> None:
        # `isWorded` says that the error is a whole message, to which the engine adds nothing.
        answer = {"answers": call["call"]}
        self._thread.calls.append(call["call"])
        with self._lock:
            self._serving.add(call["call"])
        try:
            result = self._listener.answer(self, call["method"], call["params"])
            self.send({**answer, "result": result})
        except LiquerError as error:
            self.send({**answer, "error": str(error), "isWorded": True})
        except KeyboardInterrupt:
            self.send({**answer, "error": "The query was interrupted", "isWorded": True})
            raise
        except BaseException as error:
            self.send({**answer, "error": describe(error)})
        finally:
            self._serving.discard(self._thread.calls.pop())

    def _serve_in_new_thread(self, call: Message) -> None:
        threading.Thread(target=self._serve, args=[call], name="liquer", daemon=True).start()

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as stream:
            while line := self._outbox.get():
                stream.write(line)
                stream.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as stream:
            for line in stream:
                # A line may be cut short or come from a module that Node preloads, and a cell's
                # streams may be closed. None of these may stop the thread, or replies would be
                # lost.
                with contextlib.suppress(Exception):
                    self._route(json.loads(line))
        self._end()

    def _route(self, message: Message) -> None:
        if "comm" in message:
            return self._listener.forward_comm_message(message["comm"])
        if "type" in message:
            show = self._displays.get(message["during"])
            return show(message["type"], message["content"]) if show else None
        with self._lock:
            inbox = self._inboxes.get(message.get("id") or message.get("during", 0))
            if inbox:
                inbox.put(message)
            elif "call" in message:
                self._serve_in_new_thread(message)

    def _end(self) -> None:
        """The process has exited: fail every open request, with the end of its standard error."""
        code = self._process.wait()
        self._outbox.put(b"")
        with self._stderr as log:
            log.seek(0)
            stderr_tail = log.read().decode(errors="replace").strip()[-600:]
        how = f"signal {-code}" if code < 0 else f"exit code {code}"
        stop_message = f"LiQuer's engine stopped ({how}). The next query starts another.\n{stderr_tail}".strip()
        self._listener.ended()
        with self._lock:
            self._stop_message = stop_message
            for number, inbox in self._inboxes.items():
                inbox.put({"id": number, "error": stop_message})
