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
# A marker comm. The browser learns that `%load_ext` has run from its message, or by listing comms.
LOADED_TARGET = "liquer.loaded"


class Comms:
    """The comms that the browser has opened to the target `liquer`."""

    def __init__(self, engine: Engine, kernel: Any) -> None:
        self._engine = engine
        self._kernel = kernel
        self._open: dict[str, Any] = {}
        manager = comm.get_comm_manager()
        manager.register_target(TARGET, self._opened)
        # No comm_open is sent: a front end without our extension would complain and close it.
        marker = comm.create_comm(target_name=LOADED_TARGET, comm_id=LOADED_TARGET, primary=False)
        manager.register_comm(marker)
        marker.send({})

    def send(self, message: Message) -> None:
        # `comm.send` would make the running cell the parent, instead of the browser's request.
        self._kernel.session.send(
            self._kernel.iopub_socket,
            message["type"],
            message["content"],
            parent=message.get("parent"),
            buffers=[base64.b64decode(text) for text in message["buffers"]],
        )

    def close_all(self) -> None:
        """For when the engine has died. The browser then drops its requests, and opens a new comm.
        """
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
