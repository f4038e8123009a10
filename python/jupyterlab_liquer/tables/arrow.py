"""Tables through pyarrow: its own, and those of pandas."""

from __future__ import annotations

import contextlib
import json
import re
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ..channel import Message
from .outgoing import Digest, Outgoing
from .traits import NO_TRAIT, UNITS, Trait, Traits

# DuckDB's own row group size. Its threads can then share a table, and the first page comes at once.
_ROW_GROUP_SIZE = 122_880


class _ArrowOutgoing(Outgoing):
    """A table that is held as Arrow arrays, and written as Parquet."""

    table: Any

    def _set_columns(self, columns: list[Any], metadata: dict[str, str] | None = None) -> None:
        readable = [self._for_parquet(*pair) for pair in zip(self.names, columns, strict=True)]
        self.table = pa.table(readable, names=self.keys, metadata=metadata)

    def _for_parquet(self, name: str, column: Any) -> Any:
        """The column in a type that Parquet can hold and the engine can read."""
        kind = column.type
        if pa.types.is_float16(kind):
            return column.cast(pa.float32())
        # Parquet has no type for these.
        if re.search(r"struct<>|_union<", str(kind)):
            self.warn_read_as_text(name)
            texts = [None if value is None else str(value) for value in column.to_pylist()]
            return pa.array(texts, pa.string())
        is_zoned = pa.types.is_timestamp(kind) and kind.tz
        if (is_zoned or pa.types.is_time64(kind)) and kind.unit == "ns":
            coarse = pa.timestamp("us", kind.tz) if is_zoned else pa.time64("us")
            try:
                return column.cast(coarse)
            except pa.ArrowInvalid:
                self.warn_nanoseconds_cut(name)
                return column.cast(coarse, safe=False)
        return column

    def hash_into(self, digest: Digest) -> None:
        with pa.ipc.new_stream(pa.PythonFile(digest, "w"), self.table.schema) as writer:
            writer.write_table(self.table)

    def write(self, file: str) -> None:
        coded = [field.name for field in self.table.schema if pa.types.is_dictionary(field.type)]
        pq.write_table(
            self.table,
            file,
            row_group_size=_ROW_GROUP_SIZE,
            compression="none",
            use_dictionary=coded,
            write_statistics=False,
        )


class FromArrow(_ArrowOutgoing):
    def __init__(self, table: Any) -> None:
        super().__init__(table.schema.names)
        self._set_columns(table.columns)
        for name, column in zip(self.names, table.columns, strict=True):
            kind = column.type
            is_categorical = pa.types.is_dictionary(kind)
            is_ordered = is_categorical and kind.ordered
            chunks = getattr(column, "chunks", [column]) if is_categorical else []
            seen = dict.fromkeys(
                value for chunk in chunks for value in chunk.dictionary.to_pylist()
            )
            self.traits[name] = Trait(
                kind, is_categorical, [value for value in seen if value is not None], is_ordered
            )


class FromPandas(_ArrowOutgoing):
    def __init__(self, table: Any) -> None:
        from .pandas import as_text, columns_of, holds_days, trait_of

        columns = columns_of(table)
        super().__init__([name for name, _ in columns])
        arrays, periods = [], []
        for key, (name, column) in zip(self.keys, columns, strict=True):
            self.traits[name] = trait_of(column)
            if str(column.dtype).startswith("period"):
                periods.append({"field_name": key, "numpy_type": str(column.dtype)})
            try:
                array = pa.array(column, from_pandas=True)
                arrays.append(array.cast(pa.date32()) if holds_days(column) else array)
            except (pa.ArrowException, OverflowError, TypeError):
                arrays.append(pa.array(as_text(column), pa.string(), from_pandas=True))
                self.warn_read_as_text(name)
        self._set_columns(arrays, {"pandas": json.dumps({"columns": periods})})


def _read_columns(file: str, notes: list[Message]) -> dict[str, Any]:
    """`notes` has the engine's `ColumnNote` for each column: its name, zone and duration unit."""
    with pq.ParquetFile(file, memory_map=True, pre_buffer=False) as source:
        table = source.read()
    columns = {}
    for note, column in zip(notes, table.columns, strict=True):
        if "perSecond" in note:
            column = column.cast(pa.duration(UNITS[note["perSecond"]]))
        elif "zone" in note:
            column = column.cast(pa.timestamp(column.type.unit, note["zone"]))
        columns[note["name"]] = column
    return columns


def _family_of(kind: Any) -> object:
    """Equal for types that differ only in width or unit."""
    if pa.types.is_timestamp(kind):
        return "timestamp", kind.tz
    tests = (pa.types.is_integer, pa.types.is_time, pa.types.is_duration, pa.types.is_decimal)
    return next((test for test in tests if test(kind)), str(kind).replace("large_", ""))


def _restored(column: Any, trait: Trait) -> Any:
    """The column in the type that it had when it was sent, if its values still fit that."""
    # A step may have put other values under the same name. The cast then fails, and is skipped.
    with contextlib.suppress(pa.ArrowException):
        if trait.is_categorical and trait.categories is None:
            return column.dictionary_encode()
        if trait.is_categorical:
            categories = pa.array(trait.categories)
            codes = pc.index_in(column, categories).combine_chunks()
            if codes.null_count == column.null_count:
                coded = pa.DictionaryArray.from_arrays(codes, categories, ordered=trait.is_ordered)
                return coded.cast(trait.dtype) if isinstance(trait.dtype, pa.DataType) else coded
        elif isinstance(trait.dtype, pa.DataType):
            is_unsigned = trait.dtype == pa.uint64() and pa.types.is_decimal(column.type)
            if is_unsigned or _family_of(trait.dtype) == _family_of(column.type):
                return column.cast(trait.dtype)
    return column


def read(file: str, notes: list[Message], traits: Traits) -> pa.Table:
    columns = _read_columns(file, notes)
    return pa.table(
        {name: _restored(column, traits.get(name, NO_TRAIT)) for name, column in columns.items()}
    )


def read_pandas(file: str, notes: list[Message], traits: Traits) -> Any:
    import pandas as pd

    from .pandas import frame_of, keeps_date_objects

    def series_of(name: str, column: Any) -> Any:
        kind, dtype = column.type, traits.get(name, NO_TRAIT).dtype
        if isinstance(dtype, pd.ArrowDtype):
            return pd.Series(
                pd.arrays.ArrowExtensionArray(_restored(column, Trait(dtype.pyarrow_dtype)))
            )
        # pyarrow would make floats of integers that stand beside a missing value.
        if pa.types.is_nested(kind):
            return pd.Series(column.to_pylist(), dtype=object)
        if column.null_count and (pa.types.is_integer(kind) or pa.types.is_boolean(kind)):
            nullable = (
                str(kind).replace("uint", "UInt").replace("int", "Int").replace("bool", "boolean")
            )
            return column.to_pandas(types_mapper=lambda _: pd.api.types.pandas_dtype(nullable))
        if pa.types.is_date(kind) and not keeps_date_objects(traits.get(name, NO_TRAIT)):
            column = column.cast(pa.timestamp("s"))
        series = column.to_pandas()
        # A single chunk is converted without a copy, and so would be read-only.
        return series.copy() if column.num_chunks == 1 else series

    columns = _read_columns(file, notes)
    return frame_of({name: series_of(name, column) for name, column in columns.items()}, traits)
