"""Tab and Shift+Tab inside magics. The engine answers for queries, and IPython for Python."""

from __future__ import annotations

import re
from typing import Any

from ..channel import Message
from ..engine import ENGINE
from ..errors import LiquerError

_CELL_MAGIC = re.compile(r"\s*%%lq(_sql|_template)?\b.*\n")
_LINE_MAGIC = re.compile(r"(?:^|=)\s*(%lq\s.*)$")
_OPEN_EXPRESSION = re.compile(r"\$\{([^}\n]*)$")


def _magic_at(code: str, cursor: int) -> tuple[int, str] | None:
    """Where the magic that holds the cursor starts, and its text."""
    if _CELL_MAGIC.match(code[:cursor]):
        return 0, code
    line_start = code.rfind("\n", 0, cursor) + 1
    found = _LINE_MAGIC.search(code[line_start:cursor])
    if not found:
        return None
    start = line_start + found.start(1)
    return start, code[start:].partition("\n")[0]


def _shifted(reply: Message, by: int) -> Message:
    """The reply, with its positions moved from a part of the cell to the whole cell."""
    for item in reply.get("metadata", {}).get("_jupyter_types_experimental", []):
        item["start"] += by
        item["end"] += by
    for key in ("cursor_start", "cursor_end"):
        if key in reply:
            reply[key] += by
    return reply


def _override(kernel: Any, method: str) -> None:
    """Wrap the kernel's `do_complete` or `do_inspect`, so that the engine answers inside magics.

    IPython's own hooks will not do: they replace only one word, and mix in Python's names.
    """
    original = getattr(kernel, f"do_{method}")

    def answer(code: str, cursor_pos: int | None, *rest: Any, **named: Any) -> Any:
        cursor = len(code) if cursor_pos is None else cursor_pos
        magic = _magic_at(code, cursor)
        if not magic:
            return original(code, cursor_pos, *rest, **named)
        start, text = magic
        if expression := _OPEN_EXPRESSION.search(code, start, cursor):
            reply = original(expression[1], len(expression[1]), *rest, **named)
            return _shifted(reply, expression.start(1)) if isinstance(reply, dict) else reply
        try:
            params = {"code": text, "position": cursor - start}
            return _shifted(ENGINE.connect().request(method, params, lambda *_: None), start)
        except LiquerError as error:
            return {
                "status": "error",
                "ename": "LiquerError",
                "evalue": str(error),
                "traceback": [],
            }

    setattr(kernel, f"do_{method}", answer)


def add_help(kernel: Any) -> None:
    _override(kernel, "complete")
    _override(kernel, "inspect")
