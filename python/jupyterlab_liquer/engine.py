"""The engine as Python sees it: started when needed, and told of variables and commands."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from typing import Any, Protocol

from . import closures, values
from .channel import Channel, Message
from .commands import Command
from .outputs import Outputs
from .result import Result
from .tables.traits import Traits
from .variables import Variables


class Browser(Protocol):
    """Where the engine's comm messages go. In a notebook this is `notebook.comms.Comms`."""

    def send(self, message: Message) -> None: ...

    def close_all(self) -> None: ...


class Engine:
    """Starts the process when needed, also after it has died, and is its channel's `Listener`."""

    def __init__(self) -> None:
        self.variables = Variables()
        self.comms: Browser | None = None
        self._commands: dict[str, Command] = {}
        # The column traits of each table sent, under "variable NAME" or "command KEY".
        self._traits: dict[str, Traits] = {}
        self._channel: Channel | None = None
        self._last_sent: Message = {}
        self._lock = threading.RLock()

    def connect(self, is_after_cell: bool = False) -> Channel:
        """Start the process if need be, and send changes to the variables, folder and environment.
        """
        with self._lock:
            if not (self._channel and self._channel.is_open):
                self._channel, self._last_sent = Channel(self), {}
                for command in self._commands.values():
                    self._channel.post("register", command.description)
            now: Message = {"variables": self.variables.outlines(), "environment": dict(os.environ)}
            with contextlib.suppress(OSError):
                now["cwd"] = os.getcwd()
            changes = {
                key: value for key, value in now.items() if value != self._last_sent.get(key)
            }
            if changes or is_after_cell:
                self._channel.send({"surroundings": changes, "isAfterCell": is_after_cell})
            self._last_sent = now
            return self._channel

    def after_cell(self) -> None:
        if self._channel and self._channel.is_open:
            self.connect(is_after_cell=True)

    def request(self, method: str, params: Message) -> Any:
        return self.connect().request(method, params, Outputs().show)

    def run(self, method: str, params: Message, is_alone: bool = False) -> Message:
        """Run a query or a magic, and return the outcome with its value decoded.

        `is_alone` says that nothing else in the cell can have shown anything.
        """
        channel = self.connect()
        outcome: Message = channel.request(method, params, Outputs(is_alone).show)
        for warning in outcome.get("warnings", []):
            print(f"Warning: {warning}", file=sys.stderr)
        return {**outcome, "value": self._decode(channel, outcome.get("value"))}

    def register(self, command: Command) -> None:
        self.request("register", command.description)
        self._commands[command.key] = command

    def answer(self, channel: Channel, method: str, params: Message) -> object:
        """Serve the engine's call for a command's `version`, a `variable`, or a `command` run."""
        if method == "version":
            return closures.version_of(self._commands[params["key"]].function)
        if method == "variable":
            payload = values.Payload(self.variables.get(params["name"]))
            self._traits[f"variable {params['name']}"] = payload.traits
            version = payload.version()
            if version == params["known"]:
                return {"version": version}
            return {"version": version, "sent": payload.send(params["file"])}
        given = [[self._decode(channel, value) for value in slot] for slot in params["given"]]
        payload = values.Payload(self._commands[params["key"]].call(given))
        self._traits[f"command {params['key']}"] = payload.traits
        # The command may have changed variables that later steps read.
        self.connect()
        return payload.send(params["file"])

    def forward_comm_message(self, comm_message: Message) -> None:
        if self.comms:
            self.comms.send(comm_message)

    def ended(self) -> None:
        if self.comms:
            self.comms.close_all()

    def _decode(self, channel: Channel, sent: object) -> Any:
        """Takes the channel, since a handle is valid only in the process that sent it."""
        return values.decode(sent, lambda result: self._result_of(channel, result))

    def _result_of(self, channel: Channel, sent: Message) -> Result:
        traits: Traits = {}
        for origin in sent.get("origins", []):
            traits |= self._traits.get(origin, {})
        return Result(channel, sent, traits)


ENGINE = Engine()
