"""Passes comm messages between the browser and the engine, without reading them."""

from __future__ import annotations

import base64
import datetime
import json
from typing import Any

import comm

from ..channel import Message
from ..engine import Engine

TARGET = "liquer"
# The browser learns that the extension is loaded from a message of this comm, or by finding it.
LOADED_TARGET = "liquer.loaded"


class Comms:
    def __init__(self, engine: Engine, kernel: Any) -> None:
        self._engine = engine
        self._kernel = kernel
        self._open: dict[str, Any] = {}
        manager = comm.get_comm_manager()
        manager.register_target(TARGET, self._opened)
        # It is never opened, since a front end that does not know it would complain and close it.
        marker = comm.create_comm(target_name=LOADED_TARGET, comm_id=LOADED_TARGET, primary=False)
        manager.register_comm(marker)
        marker.send({})

    def send(self, message: Message) -> None:
        # Not by `comm.send`, which would take the running cell for the parent.
        self._kernel.session.send(
            self._kernel.iopub_socket,
            message["type"],
            message["content"],
            parent=message.get("parent"),
            buffers=[base64.b64decode(text) for text in message["buffers"]],
        )

    def close_all(self) -> None:
        """The browser then gives up what it waits for, and opens another."""
        while self._open:
            self._open.popitem()[1].close()

    def _opened(self, opened: Any, message: Message) -> None:
        self._forward(message)
        self._open[opened.comm_id] = opened
        opened.on_msg(self._forward)
        opened.on_close(self._closed)

    def _closed(self, message: Message) -> None:
        self._open.pop(message["content"]["comm_id"], None)
        self._forward(message)

    def _forward(self, message: Message) -> None:
        header = json.loads(json.dumps(message["header"], default=datetime.datetime.isoformat))
        self._engine.connect().send({"comm": {"header": header, "content": message["content"]}})
