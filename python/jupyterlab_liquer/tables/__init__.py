"""Converts tables of pandas, Polars and pyarrow, which go to and from the engine as files.

`arrow`, `polars` and `json_lines` each have a subclass of `outgoing.Outgoing`, which writes a
table, and a `read` function for the way back. `pandas` holds what `arrow` and `json_lines` share,
and `traits` what the engine cannot store. A library is imported only when its table is converted.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..errors import LiquerError
from .outgoing import Outgoing

_CLASSES = {
    "pandas": ("DataFrame", "Series"),
    "polars": ("DataFrame", "LazyFrame", "Series"),
    "pyarrow": ("Table", "RecordBatch"),
}


def library_of(kind: type) -> str | None:
    """The library of which this is a table class."""
    for base in kind.__mro__:
        library = str(base.__module__).partition(".")[0]
        if base.__name__ in _CLASSES.get(library, ()):
            return library
    return None


def is_table(value: object) -> bool:
    return library_of(type(value)) is not None


def is_series(value: object) -> bool:
    return is_table(value) and hasattr(type(value), "to_frame")


def width_of(table: Any) -> int | None:
    """The number of columns. None for a lazy frame, which would have to run."""
    if is_series(table):
        return 1
    return int(table.shape[1]) if hasattr(type(table), "shape") else None


def is_installed(library: str) -> bool:
    try:
        import_module(library)
    except ImportError:
        return False
    return True


def require(library: str, purpose: str) -> None:
    if not is_installed(library):
        raise LiquerError(f"{purpose} needs {library}. Install it with: %pip install {library}")


def default_library() -> str:
    """The library whose table a command gets if its annotation does not say."""
    return next(filter(is_installed, _CLASSES), "pandas")


def outgoing(table: Any) -> Outgoing:
    """The table, prepared for sending by whichever writer suits its library."""
    library = library_of(type(table))
    if library == "polars":
        from .polars import FromPolars

        return FromPolars(table)
    if library == "pandas" and not is_installed("pyarrow"):
        from .json_lines import FromPandasAsJson

        return FromPandasAsJson(table)
    from .arrow import FromArrow, FromPandas

    return FromPandas(table) if library == "pandas" else FromArrow(table)
