"""Tables of Polars, which needs no pyarrow."""

from __future__ import annotations

import contextlib
from typing import IO, Any, cast

import polars as pl

from ..channel import Message
from .outgoing import Digest, Outgoing
from .traits import NO_TRAIT, UNITS, Trait, Traits


class FromPolars(Outgoing):
    def __init__(self, table: Any) -> None:
        if isinstance(table, pl.Series):
            table = table.to_frame(table.name or "value")
        frame = table.collect() if isinstance(table, pl.LazyFrame) else table
        super().__init__(frame.columns)
        columns = [self._for_parquet(column) for column in frame.get_columns()]
        self._frame = pl.DataFrame(dict(zip(self.keys, columns, strict=True)))

    def _for_parquet(self, column: pl.Series) -> pl.Series:
        """The column in a type that the engine can read. Also records its trait."""
        name, dtype = column.name, column.dtype
        if isinstance(dtype, pl.Enum):
            self.traits[name] = Trait(dtype, True, dtype.categories.to_list(), True)
        else:
            self.traits[name] = Trait(dtype, dtype == pl.Categorical)
        if dtype == pl.Object:
            self.warn_read_as_text(name)
            return pl.Series(
                [None if value is None else str(value) for value in column], dtype=pl.String
            )
        is_zoned = isinstance(dtype, pl.Datetime) and dtype.time_zone and dtype.time_unit == "ns"
        if (is_zoned or dtype == pl.Time) and (column.to_physical() % 1000 != 0).any():
            self.warn_nanoseconds_cut(name)
        return column.cast(pl.Decimal(38, 0)) if str(dtype).endswith("Int128") else column

    def hash_into(self, digest: Digest) -> None:
        self._frame.write_ipc_stream(cast(IO[bytes], digest))

    def write(self, file: str) -> None:
        self._frame.write_parquet(file, compression="uncompressed", statistics=False)


def _with_noted_type(column: pl.Series, note: Message) -> pl.Series:
    """Apply the duration unit or time zone that the engine noted beside the file."""
    if "perSecond" in note:
        # Polars has no durations in seconds.
        per_second = max(1000, note["perSecond"])
        unit: Any = UNITS[per_second]
        return (column * (per_second // note["perSecond"])).cast(pl.Duration(unit))
    if "zone" in note:
        # Polars has no zone for an offset such as +05:30, so that column stays in UTC.
        with contextlib.suppress(pl.exceptions.PolarsError):
            return column.dt.convert_time_zone(note["zone"])
    return column


def _restored(column: pl.Series, trait: Trait) -> pl.Series:
    """The column in the type that it had when it was sent, if its values still fit that."""
    dtype, held = trait.dtype, column.dtype
    if trait.is_categorical and held == pl.String:
        is_listed = trait.is_ordered and all(
            isinstance(each, str) for each in trait.categories or []
        )
        dtype = pl.Enum(trait.categories or []) if is_listed else pl.Categorical()
    elif not isinstance(dtype, pl.DataType) or dtype == held:
        return column
    elif dtype.is_integer():
        if not (held.is_integer() or held == pl.Decimal(38, 0)):
            return column
    elif isinstance(dtype, pl.Array):
        if held != pl.List(dtype.inner):
            return column
    elif dtype.base_type() != held.base_type() or getattr(dtype, "time_zone", None) != getattr(
        held, "time_zone", None
    ):
        return column
    # Only if no value changes, since a step may have put others under the same name.
    with contextlib.suppress(pl.exceptions.PolarsError):
        restored = column.cast(dtype)
        if restored.cast(held).equals(column):
            return restored
    return column


def read(file: str, notes: list[Message], traits: Traits) -> pl.DataFrame:
    columns = pl.read_parquet(file, glob=False).get_columns()
    return pl.DataFrame(
        {
            note["name"]: _restored(
                _with_noted_type(column, note), traits.get(note["name"], NO_TRAIT)
            )
            for note, column in zip(notes, columns, strict=True)
        }
    )
