"""Tells the cache whether a command's code, or anything that it reads, has changed.

The function's bytecode, defaults, closure and globals are hashed. If it uses anything whose state
cannot be seen, such as a module or a dataframe, it gets a new version each time.
"""

from __future__ import annotations

import builtins
import datetime
import decimal
import dis
import hashlib
import math
import re
import types
import uuid
from collections.abc import Iterator

_CONSTANTS = (type(None), bool, int, float, complex, str, bytes, range, decimal.Decimal, datetime.date, datetime.time, datetime.timedelta, re.Pattern)  # fmt: skip
_PURE_BUILTINS = frozenset(
    """abs all any bool bytes chr complex dict divmod enumerate filter float format frozenset int
    isinstance len list map max min ord pow print range repr reversed round set slice sorted str
    sum tuple zip""".split()
)
# Methods of tables and dates that read more than their arguments, or write somewhere.
_IMPURE_METHOD = re.compile(
    r"sample|shuffle|now|utcnow|today|(read|write|sink)_\w+|to_(csv|excel|sql|parquet|json|pickle|feather)|__\w+__"
)


class _UnknownInput(Exception):
    """The function may read or write something that its fingerprint would not cover."""


def version_of(function: object) -> str:
    """A text that stays the same only while all that the function reads is known and unchanged."""
    try:
        return hashlib.sha256(repr(list(_fingerprint(function, set()))).encode()).hexdigest()
    except (_UnknownInput, RuntimeError, ValueError):
        return uuid.uuid4().hex


def _fingerprint(value: object, seen: set[int]) -> Iterator[object]:
    """The parts that identify a value. `seen` holds the ids already visited, to end cycles."""
    if type(value) in _CONSTANTS or value is math or value is re:
        yield value.pattern if isinstance(value, re.Pattern) else None, repr(value)
    elif id(value) in seen:
        yield id(value)
    elif (
        isinstance(value, (tuple, list, set, frozenset, dict))
        and type(value).__module__ == "builtins"
    ):
        seen.add(id(value))
        yield type(value), len(value)
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _fingerprint(item, seen)
    elif isinstance(value, types.FunctionType):
        seen.add(id(value))
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        for held in (value.__defaults__, value.__kwdefaults__, value.__dict__, *cells):
            yield from _fingerprint(held, seen)
        yield from _fingerprint_code(value.__code__, value.__globals__, seen)
    else:
        raise _UnknownInput


def _fingerprint_code(
    code: types.CodeType, names: dict[str, object], seen: set[int]
) -> Iterator[object]:
    yield code.co_code, code.co_names
    if any(map(_IMPURE_METHOD.fullmatch, code.co_names)):
        raise _UnknownInput
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _fingerprint_code(constant, names, seen)
        else:
            yield constant
    # pandas looks up the `@limit` of `df.query("x > @limit")` itself, unseen in the bytecode.
    if {"query", "eval"} & set(code.co_names):
        raise _UnknownInput
    for instruction in dis.get_instructions(code):
        name = instruction.argval
        if instruction.opname in ("IMPORT_NAME", "STORE_GLOBAL"):
            raise _UnknownInput
        if instruction.opname not in ("LOAD_GLOBAL", "LOAD_NAME"):
            continue
        if name in names:
            yield from _fingerprint(names[name], seen)
        elif name not in _PURE_BUILTINS and not (
            name.endswith("Error") and hasattr(builtins, name)
        ):
            raise _UnknownInput
