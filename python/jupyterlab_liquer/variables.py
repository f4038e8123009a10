"""The variables that `var` and SQL can read."""

from __future__ import annotations

import itertools
import re
import sys
import types
from typing import Any

from . import tables
from .channel import Message
from .errors import LiquerError
from .outputs import current_shell
from .result import Result

_MAX_UNNAMED = 20
_MAX_OUTLINE_TEXT = 200
# IPython's own names for earlier inputs and outputs.
_HISTORY = re.compile(r"_+|_i+|_i?\d+|__\w+__")


def is_table(value: object) -> bool:
    return bool(value.columns) if isinstance(value, Result) else tables.is_table(value)


def _outline(value: Any) -> Message:
    """A cheap description for the explorer and completion, with the value only if that is small."""
    if is_table(value):
        width = len(value.columns) if isinstance(value, Result) else tables.width_of(value)
        detail = type(value).__name__ if width is None else f"{width} column{'s' * (width != 1)}"
        return {"kind": "dataframe", "detail": detail}
    if issubclass(type(value), (list, tuple)):
        kind = "records" if value and isinstance(value[0], dict) else "list"
        return {"kind": kind, "detail": f"list of {len(value)}"}
    outline = {"kind": "other", "detail": type(value).__name__}
    is_short = type(value) is str and len(value) < _MAX_OUTLINE_TEXT
    is_number = type(value) in (int, float) and abs(value) < 2**53
    return {**outline, "value": value} if is_short or is_number else outline


class Variables:
    """The notebook's globals, or a script's, and the latest tables in `${…}` that have no name."""

    def __init__(self) -> None:
        self._unnamed: dict[str, object] = {}
        self._numbers = itertools.count(1)

    def _all(self) -> dict[str, object]:
        shell = current_shell()
        names = shell.user_ns if shell else vars(sys.modules["__main__"])
        hidden = shell.user_ns_hidden if shell else {}
        return self._unnamed | {
            name: value
            for name, value in names.copy().items()
            if isinstance(name, str)
            and not _HISTORY.fullmatch(name)
            and not (name in hidden and hidden[name] is value)
            and not (callable(value) or issubclass(type(value), types.ModuleType))
        }

    def outlines(self) -> dict[str, Message]:
        return {name: _outline(value) for name, value in self._all().items()}

    def get(self, name: str) -> object:
        try:
            return self._all()[name]
        except KeyError:
            raise LiquerError(f'The notebook has no variable "{name}".') from None

    def name_of(self, table: object, expression: str) -> str:
        """The name of a variable that holds the table, preferably `expression`, or a new name."""
        names = [name for name, value in self._all().items() if value is table]
        if names:
            return expression if expression in names else names[0]
        if len(self._unnamed) >= _MAX_UNNAMED:
            del self._unnamed[next(iter(self._unnamed))]
        name = f"_df{next(self._numbers)}"
        self._unnamed[name] = table
        return name
