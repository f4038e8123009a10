"""Passes the engine's progress bars, first rows and printed text to the running cell."""

from __future__ import annotations

import sys
import threading
from typing import Any

from .channel import Message


def current_shell() -> Any:
    """IPython's shell, if this process has one."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


class Outputs:
    """Shows one request's outputs.

    With `is_alone`, nothing else in the cell can have shown anything, so the progress bar is
    removed by clearing the cell. Otherwise the bar's output is only emptied.
    """

    def __init__(self, is_alone: bool = False) -> None:
        self._is_alone = is_alone
        self._is_in_cell = threading.current_thread() is threading.main_thread()
        self._bar: Message = {}

    def show(self, kind: str, content: Message) -> None:
        if kind == "stream":
            getattr(sys, content["name"]).write(content["text"])
            return
        shell = current_shell()
        if not (self._is_in_cell and hasattr(shell, "kernel")):
            return
        if kind != "clear_output":
            self._bar = {"display_id": content["transient"]["display_id"]}
            is_update = kind == "update_display_data"
            shell.display_pub.publish(
                content["data"], transient=content["transient"], update=is_update
            )
        elif self._is_alone:
            shell.display_pub.clear_output()
        else:
            shell.display_pub.publish({}, transient=self._bar, update=True)
