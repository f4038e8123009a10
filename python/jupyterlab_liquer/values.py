"""Converts values to and from the JSON that is exchanged with the engine.

Null, booleans, numbers, text and lists are sent as they are. Anything else is an object whose `$`
names its type. src/kernel-bridge/relay/values.ts is the other side.
"""

from __future__ import annotations

import base64
import datetime
import decimal
import enum
import hashlib
import json
import math
import os
import uuid
from collections.abc import Callable, Mapping, Set
from typing import Any

from . import tables
from .channel import Message
from .errors import LiquerError
from .result import Result
from .tables.traits import Traits


def encode(value: Any) -> Any:
    kind = type(value)
    if value is None or kind.__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, enum.Enum):
        return encode(value.value)
    if isinstance(value, (bool, str)):
        return value
    if isinstance(value, int):
        return value if abs(value) < 2**53 else {"$": "integer", "text": str(value)}
    if isinstance(value, float):
        if math.isinf(value):
            return {"$": "float", "text": json.dumps(value)}
        return None if math.isnan(value) else value
    if isinstance(value, decimal.Decimal):
        return {"$": "decimal", "text": f"{value:f}"} if value.is_finite() else encode(float(value))
    if isinstance(value, datetime.date):
        return {"$": "date", "text": value.isoformat()}
    if isinstance(value, (datetime.time, datetime.timedelta, uuid.UUID)):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (bytes, bytearray)):
        return {"$": "bytes", "text": base64.b64encode(value).decode()}
    if isinstance(value, Result):
        return value._reference()
    if isinstance(value, Mapping):
        return {"$": "dict", "items": [[str(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, (list, tuple, Set, range)):
        return [encode(item) for item in value]
    if kind.__module__ == "numpy" and value.dtype.kind in "Mm":
        # `tolist` gives plain integers for times in nanoseconds.
        return encode(value.astype(f"{value.dtype.kind}8[us]").tolist())
    for method in ("tolist", "to_list", "to_pylist", "as_py"):
        if hasattr(kind, method) and (tables.is_series(value) or not tables.is_table(value)):
            return encode(getattr(value, method)())
    if tables.is_table(value):
        raise LiquerError("A table cannot stand inside a list or a dictionary")
    if hasattr(kind, "_repr_html_") and isinstance(markup := value._repr_html_(), str):
        return {"$": "html", "text": markup}
    raise LiquerError(
        f"LiQuer cannot take a value of type {kind.__name__}. It takes tables of pandas, Polars "
        "and pyarrow, text, numbers, dates, bytes, lists and dictionaries."
    )


def decode(sent: Any, result_of: Callable[[Message], Result]) -> Any:
    """The Python value of what the engine sent. `result_of` wraps a handle to a value it kept."""
    if isinstance(sent, list):
        return [decode(item, result_of) for item in sent]
    if not isinstance(sent, dict):
        return sent
    match sent["$"]:
        case "integer":
            return int(sent["text"])
        case "float":
            return float(sent["text"])
        case "date":
            return datetime.datetime.fromisoformat(sent["text"].removesuffix("Z"))
        case "bytes":
            return base64.b64decode(sent["text"])
        case "dict":
            return {key: decode(item, result_of) for key, item in sent["items"]}
        case _:
            return result_of(sent)


class Payload:
    """A variable's value, or what a command returned, ready to be sent."""

    def __init__(self, value: object) -> None:
        self._table = tables.outgoing(value) if tables.is_table(value) else None
        self._sent = None if self._table else encode(value)
        self.traits: Traits = self._table.traits if self._table else {}
        if isinstance(value, Result):
            self.traits = value._traits

    def version(self) -> str:
        """A digest of the contents, since nothing says when they are changed in place."""
        if self._table:
            return self._table.version()
        return hashlib.sha256(json.dumps(self._sent).encode()).hexdigest()

    def send(self, file: str) -> object:
        return self._table.send(file) if self._table else self._sent
