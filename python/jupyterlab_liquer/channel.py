"""One Node process, and lines of JSON over its standard streams."""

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
Show = Callable[[str, Message], None]

_CANCEL_SECONDS = 1.0
# Windows notices an interrupt only between waits.
_WAKE_SECONDS = 0.2


class Listener(Protocol):
    def answer(self, channel: Channel, method: str, params: Message) -> object:
        """Serve a call from the engine."""

    def forward_comm_message(self, comm_message: Message) -> None:
        """Send a message to the browser."""

    def ended(self) -> None:
        """The process has gone."""


class _ThreadState(threading.local):
    """A thread's requests share an inbox, so the innermost serves the calls of them all."""

    def __init__(self) -> None:
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.replies: dict[int, Message] = {}
        self.requests: set[int] = set()
        self.calls: list[int] = []


class Channel:
    """A call from the engine runs on the thread that waits for it, or else on one of its own."""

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
        # In a group of its own, it does not get the kernel's interrupts.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        try:
            self._process = subprocess.Popen(
                [*engine_command(), "relay"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._stderr,
                start_new_session=True,
                creationflags=flags,
            )
        except OSError as error:
            raise LiquerError(f"LiQuer's engine could not start: {error}") from None
        for work in (self._read, self._write):
            threading.Thread(target=work, name="liquer", daemon=True).start()

    @property
    def is_open(self) -> bool:
        return self._owner_pid == os.getpid() and self._process.poll() is None

    def send(self, message: Message) -> None:
        """Never blocks, so an interrupt cannot leave half a line."""
        self._outbox.put(json.dumps(message, allow_nan=False).encode() + b"\n")

    def release(self, handle: int) -> None:
        """Let go of a result. That waits for the next request, as an answer may yet name it."""
        self._released.put(handle)

    def post(self, method: str, params: Message) -> None:
        """A request whose reply nobody waits for."""
        self.send({"id": next(self._ids), "method": method, "params": params})

    def request(self, method: str, params: Message, show: Show) -> Any:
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
        # The reader shows progress, as this thread may be in a command. The context names the cell.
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
            # The engine takes its progress bar away before it replies.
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
        while not thread.requests and not thread.inbox.empty():
            self._dispatch(thread.inbox.get(), is_finishing=True)

    def _dispatch(self, message: Message, is_finishing: bool = False) -> None:
        thread = self._thread
        if "call" in message:
            (self._serve_in_new_thread if is_finishing else self._serve)(message)
        elif message["id"] in thread.requests:
            thread.replies[message["id"]] = message

    def _serve(self, call: Message) -> None:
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
                # A line may be cut short, or printed by something that Node preloads, and a cell's
                # streams may be closed. None of that may end the replies.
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
