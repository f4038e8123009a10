"""Tables of pandas where pyarrow is missing. They cross as JSON lines with declared types."""

from __future__ import annotations

import datetime
import decimal
import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..channel import Message
from .outgoing import Digest, Outgoing
from .pandas import (
    DAYS,
    as_text,
    columns_of,
    frame_of,
    holds_days,
    keeps_date_objects,
    trait_of,
)
from .traits import NO_TRAIT, UNITS, Trait, Traits

_PER_SECOND = {unit: count for count, unit in UNITS.items()}
_NUMBERS = {
    "bool": "BOOLEAN",
    "int8": "TINYINT",
    "int16": "SMALLINT",
    "int32": "INTEGER",
    "int64": "BIGINT",
    "uint8": "UTINYINT",
    "uint16": "USMALLINT",
    "uint32": "UINTEGER",
    "uint64": "UBIGINT",
    "float32": "FLOAT",
    "float64": "DOUBLE",
}
_DTYPES = {sql: dtype for dtype, sql in _NUMBERS.items()}
# The SQL type of a column of objects, by the result of `pd.api.types.infer_dtype`.
_OBJECTS = {
    "string": "VARCHAR",
    "empty": "VARCHAR",
    "boolean": "BOOLEAN",
    "floating": "DOUBLE",
    "mixed-integer-float": "DOUBLE",
    "date": "DATE",
    "time": "TIME",
}
_PARSERS: dict[str, Callable[[str], object]] = {
    "DECIMAL": decimal.Decimal,
    "DATE": datetime.date.fromisoformat,
    "TIME": lambda text: datetime.time.fromisoformat(text.ljust(15, "0") if "." in text else text),
}


def _json_default(value: Any) -> object:
    return value.tolist() if isinstance(value, (np.generic, np.ndarray)) else str(value)


def _zone_of(zone: Any) -> str:
    """Its name, or an offset such as +05:30."""
    return str(zone).removeprefix("UTC") or "UTC"


class FromPandasAsJson(Outgoing):
    def __init__(self, table: Any) -> None:
        columns = columns_of(table)
        super().__init__([name for name, _ in columns])
        self._types, lists = [], []
        for name, column in columns:
            self.traits[name] = trait_of(column)
            is_categorical = self.traits[name].is_categorical
            values, declared = self._with_sql_type(
                name, column.astype(object) if is_categorical else column
            )
            missing = column.isna().tolist()
            lists.append(
                [
                    None if gone else value
                    for value, gone in zip(values.tolist(), missing, strict=True)
                ]
            )
            self._types.append(declared)
        encode = json.JSONEncoder(default=_json_default).encode
        rows = zip(*lists, strict=True)
        self._text = "\n".join(
            encode(dict(zip(self.keys, row, strict=True))) for row in rows
        ).encode()

    def _with_sql_type(self, name: str, column: Any) -> tuple[Any, Message]:
        """The column's values for JSON, and the type under which the engine should read them."""
        column = column.infer_objects() if column.notna().all() else column
        dtype = column.dtype
        if dtype.kind == "m":
            return column.to_numpy().view("int64"), {
                "sql": "BIGINT",
                "perSecond": _PER_SECOND[column.dt.unit],
            }
        if holds_days(column):
            return np.datetime_as_string(column.to_numpy(), "D"), {"sql": "DATE"}
        if dtype.kind == "M":
            zone = column.dt.tz
            if zone is None:
                sql = "TIMESTAMP_NS" if column.dt.unit == "ns" else "TIMESTAMP"
                return np.datetime_as_string(column.to_numpy()), {"sql": sql}
            if column.dt.nanosecond.any():
                self.warn_nanoseconds_cut(name)
            instants = np.datetime_as_string(column.dt.tz_convert(None).to_numpy(), timezone="UTC")
            return instants, {"sql": "TIMESTAMPTZ", "zone": _zone_of(zone)}
        if dtype.kind in "biuf":
            return column, {
                "sql": _NUMBERS.get(str(getattr(dtype, "numpy_dtype", dtype)), "DOUBLE")
            }
        inferred, present = pd.api.types.infer_dtype(column, skipna=True), column.dropna()
        if inferred in _OBJECTS:
            return column, {"sql": _OBJECTS[inferred]}
        if inferred == "integer" and max(map(abs, present)) < 2**63:
            return column, {"sql": "BIGINT"}
        if inferred == "decimal":
            scale = max((-int(value.as_tuple().exponent) for value in present), default=0)
            return column.map("{:f}".format, na_action="ignore"), {
                "sql": f"DECIMAL(38,{max(scale, 0)})"
            }
        if all(isinstance(value, (list, tuple, dict, np.ndarray)) for value in present):
            texts = column.map(
                lambda value: json.dumps(value, default=_json_default), na_action="ignore"
            )
            return texts, {"sql": "VARCHAR", "type": "json"}
        if inferred != "period":
            self.warn_read_as_text(name)
        return as_text(column), {"sql": "VARCHAR"}

    def hash_into(self, digest: Digest) -> None:
        digest.write(repr(self._types).encode())
        digest.write(self._text)

    def write(self, file: str) -> None:
        with open(file, "wb") as target:
            target.write(self._text)

    def send(self, file: str) -> Message:
        return {**super().send(file), "jsonColumns": self._types}


def _series_of(values: list[Any], note: Message, trait: Trait) -> Any:
    sql = note["sql"]
    if sql == "DATE" and not keeps_date_objects(trait):
        return pd.Series(np.array(values, DAYS))
    if "perSecond" in note:
        return pd.Series(np.array(values, f"m8[{UNITS[note['perSecond']]}]"))
    if sql in _DTYPES:
        dtype = _DTYPES[sql]
        if None in values and not dtype.startswith("float"):
            dtype = dtype.replace("uint", "UInt").replace("int", "Int").replace("bool", "boolean")
        return pd.Series(values, dtype=dtype)
    if sql.startswith("TIMESTAMP") and not sql.endswith("]"):
        texts = [value and value.removesuffix("+00") for value in values]
        times = pd.Series(np.array(texts, "M8[ns]" if sql == "TIMESTAMP_NS" else "M8[us]"))
        return times.dt.tz_localize("UTC").dt.tz_convert(note["zone"]) if "zone" in note else times
    if not sql.endswith("]") and (parse := _PARSERS.get(sql.partition("(")[0])):
        values = [None if value is None else parse(value) for value in values]
    return pd.Series(values, dtype=None if sql == "VARCHAR" else object)


def read(file: str, notes: list[Message], traits: Traits) -> pd.DataFrame:
    with open(file, "rb") as source:
        rows = [list(json.loads(line).values()) for line in source]
    columns = {
        note["name"]: _series_of(
            [row[index] for row in rows], note, traits.get(note["name"], NO_TRAIT)
        )
        for index, note in enumerate(notes)
    }
    return frame_of(columns, traits)
