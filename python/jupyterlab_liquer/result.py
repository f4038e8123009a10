"""A result that stays in the engine until it is asked for."""

from __future__ import annotations

import os
import uuid
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from . import tables
from .channel import Channel, Message
from .errors import LiquerError
from .outputs import Outputs
from .tables.traits import Traits

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

Table = TypeVar("Table")


class Result:
    """A table, a chart or markup that a query gave. A table is computed when it is shown or converted."""

    def __init__(self, channel: Channel, sent: Message, traits: Traits) -> None:
        self._channel = channel
        self._handle: int = sent["handle"]
        self._columns: list[str] = sent.get("columns", [])
        self._type: str = "dataframe" if self._columns else sent.get("type", "value")
        self._traits = traits
        self._identity = uuid.uuid4().hex
        # What the magic that made it has already drawn, for the display that follows.
        self._bundle: Message | None = None
        weakref.finalize(self, channel.release, self._handle)

    @property
    def columns(self) -> list[str]:
        """The names of a table's columns. Other results have none."""
        return list(self._columns)

    def count(self) -> int:
        """The number of rows."""
        self._require_table()
        return int(self._request("count"))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file, in the format of the extension: csv, xlsx, parquet, png, html…"""
        self._request("save", file=os.path.abspath(os.path.expanduser(path)))

    def to_pandas(self) -> pandas.DataFrame:
        """The table as a pandas frame."""
        tables.require("pandas", "to_pandas")
        if tables.is_installed("pyarrow"):
            from .tables.arrow import read_pandas

            return self._read("parquet", read_pandas)
        from .tables.json_lines import read

        return self._read("json", read)

    def to_polars(self) -> polars.DataFrame:
        """The table as a Polars frame."""
        tables.require("polars", "to_polars")
        from .tables.polars import read

        return self._read("parquet", read)

    def to_arrow(self) -> pyarrow.Table:
        """The table as a pyarrow table."""
        tables.require("pyarrow", "to_arrow")
        from .tables.arrow import read

        return self._read("parquet", read)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The table for any library that reads Arrow's C stream interface."""
        has_polars_only = tables.is_installed("polars") and not tables.is_installed("pyarrow")
        table = self.to_polars() if has_polars_only else self.to_arrow()
        return table.__arrow_c_stream__(requested_schema)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            raise AttributeError(
                f"A LiQuer result has no {name!r}. Call to_pandas() for a dataframe, or save(path) for a file."
            )

    def __repr__(self) -> str:
        return f"<LiQuer {self._type}{': ' if self._columns else ''}{', '.join(self._columns)}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Message:
        bundle, self._bundle = self._bundle, None
        return bundle or self._request("show")

    def __copy__(self) -> Result:
        return self

    def __deepcopy__(self, memo: object) -> Result:
        return self

    def _reference(self) -> Message:
        if not self._channel.is_open:
            raise LiquerError(
                "This result was lost when LiQuer's engine stopped. Run its query again."
            )
        # Handles start again in each process, so they alone would not tell results apart in a cache.
        return {"$": "result", "handle": self._handle, "identity": self._identity}

    def _request(self, method: str, **params: object) -> Any:
        return self._channel.request(method, {**self._reference(), **params}, Outputs().show)

    def _require_table(self) -> None:
        if not self._columns:
            raise LiquerError(f"This result is not a table, but of type {self._type}")

    def _read(self, format: str, read: Callable[[str, list[Message], Traits], Table]) -> Table:
        self._require_table()
        written = self._request("table", format=format)
        try:
            return read(written["file"], written["columns"], self._traits)
        except OSError:
            # A dead engine's files are cleared away.
            self._reference()
            raise
        finally:
            Path(written["file"]).unlink(missing_ok=True)
