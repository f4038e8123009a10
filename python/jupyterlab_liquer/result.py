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
    """A table, a chart or markup that a query gave.

    It stays in the engine. A table is computed when it is shown or converted.

    Example:
        sales = evaluate("from sales.csv | select shop amount")
        sales.columns  # ['shop', 'amount']
        sales.to_pandas()
        sales.save("sales.xlsx")
    """

    def __init__(self, channel: Channel, sent: Message, traits: Traits) -> None:
        self._channel = channel
        self._handle: int = sent["handle"]
        self._columns: list[str] = sent.get("columns", [])
        self._type: str = "dataframe" if self._columns else sent.get("type", "value")
        self._traits = traits
        self._identity = uuid.uuid4().hex
        # The MIME bundle that came with a magic's result. The first display uses it up.
        self._bundle: Message | None = None
        weakref.finalize(self, channel.release, self._handle)

    @property
    def columns(self) -> list[str]:
        """The names of a table's columns. Other results have none."""
        return list(self._columns)

    def count(self) -> int:
        """The number of a table's rows, counted without fetching them.

        Example:
            evaluate("from sales.csv | filter amount > 100").count()
        """
        self._require_table()
        return int(self._request("count"))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file, in the format of the extension: csv, xlsx, parquet, png, html…

        Example:
            evaluate("from sales.csv").save("sales.parquet")
        """
        self._request("save", file=os.path.abspath(os.path.expanduser(path)))

    def to_pandas(self) -> pandas.DataFrame:
        """The whole table as a pandas frame. This is much faster if pyarrow is installed.

        Example:
            df = evaluate("from sales.csv").to_pandas()
        """
        tables.require("pandas", "to_pandas")
        if tables.is_installed("pyarrow"):
            from .tables.arrow import read_pandas

            return self._read("parquet", read_pandas)
        from .tables.json_lines import read

        return self._read("json", read)

    def to_polars(self) -> polars.DataFrame:
        """The whole table as a Polars frame.

        Example:
            df = evaluate("from sales.csv").to_polars()
        """
        tables.require("polars", "to_polars")
        from .tables.polars import read

        return self._read("parquet", read)

    def to_arrow(self) -> pyarrow.Table:
        """The whole table as a pyarrow table.

        Example:
            table = evaluate("from sales.csv").to_arrow()
        """
        tables.require("pyarrow", "to_arrow")
        from .tables.arrow import read

        return self._read("parquet", read)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The table for any library that reads Arrow's C stream interface."""
        has_polars_only = tables.is_installed("polars") and not tables.is_installed("pyarrow")
        table = self.to_polars() if has_polars_only else self.to_arrow()
        return table.__arrow_c_stream__(requested_schema)

    # Hidden from type checkers, which would otherwise accept any attribute.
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

    # A copy would share the handle, which is released when the original is collected.
    def __copy__(self) -> Result:
        return self

    def __deepcopy__(self, memo: object) -> Result:
        return self

    def _reference(self) -> Message:
        """How messages to the engine name this result. Raises if that engine has stopped."""
        if not self._channel.is_open:
            raise LiquerError(
                "This result was lost when LiQuer's engine stopped. Run its query again."
            )
        # Each process numbers handles from 1, so a shared cache needs the identity too.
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
            # The files of a dead engine are deleted. If that is the cause, this raises and says so.
            self._reference()
            raise
        finally:
            Path(written["file"]).unlink(missing_ok=True)
