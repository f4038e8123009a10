"""What is the same for pandas with and without pyarrow."""

from __future__ import annotations

import contextlib
from typing import Any

import pandas as pd

from .traits import NO_TRAIT, Trait, Traits

DAYS = "datetime64[s]"


def _text_of(label: object) -> str:
    if isinstance(label, tuple):
        return "_".join(str(part) for part in label if part != "")
    return str(label)


def columns_of(table: Any) -> list[tuple[str, Any]]:
    """The columns, after those of the index. Row numbers that have no name are left out."""
    frame = (
        table.to_frame("value" if table.name is None else table.name) if table.ndim == 1 else table
    )
    own = [(_text_of(label), column.reset_index(drop=True)) for label, column in frame.items()]
    index, labels = frame.index, []
    for level, name in enumerate(index.names):
        values = index.get_level_values(level)
        if name is None and index.nlevels == 1 and (values.dtype.kind in "iu" or values.empty):
            continue
        unnamed = "index" if index.nlevels == 1 else f"level_{level}"
        label, column = unnamed if name is None else _text_of(name), pd.Series(values)
        # As after `set_index(…, drop=False)`.
        if not any(label == known and column.equals(other) for known, other in own):
            labels.append((label, column))
    return [(name, _simplified(column)) for name, column in labels + own]


def _simplified(column: Any) -> Any:
    """Sparse values become dense. Intervals, as of `pd.cut`, become their labels."""
    dtype = column.dtype
    if isinstance(dtype, pd.SparseDtype):
        return column.sparse.to_dense()
    if isinstance(dtype, pd.CategoricalDtype):
        is_binned = isinstance(dtype.categories, (pd.IntervalIndex, pd.PeriodIndex))
        return column.cat.rename_categories(str) if is_binned else column
    return as_text(column) if isinstance(dtype, pd.IntervalDtype) else column


def holds_days(column: Any) -> bool:
    """Whether a column stands for dates.

    pandas has no date type. Dates reach it as midnights in `datetime64[s]`, so such a column is
    sent back as dates.
    """
    return bool(column.dtype == DAYS and (column.dt.normalize() == column)[column.notna()].all())


def keeps_date_objects(trait: Trait) -> bool:
    """Whether dates come back as `datetime.date` objects, because they were sent as objects."""
    return str(trait.dtype) == "object" or trait.is_categorical


def trait_of(column: Any) -> Trait:
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return Trait(dtype, True, dtype.categories.tolist(), bool(dtype.ordered))
    return Trait(dtype)


def as_text(column: Any) -> Any:
    return column.astype(object).map(str, na_action="ignore").astype(object)


def _restored(column: Any, trait: Trait) -> Any:
    """The column in the type that it had when it was sent, if its values still fit that."""
    if trait.is_categorical:
        if trait.categories is None:
            return column.astype("category")
        if not column.dropna().isin(trait.categories).all():
            return column
        is_own = isinstance(trait.dtype, pd.CategoricalDtype)
        return column.astype(
            trait.dtype if is_own else pd.CategoricalDtype(trait.categories, trait.is_ordered)
        )
    dtype, kind = trait.dtype, getattr(trait.dtype, "kind", None)
    if kind is None or dtype == column.dtype:
        return column
    is_text = isinstance(dtype, pd.StringDtype) and pd.api.types.is_string_dtype(column)
    is_alike = kind != "O" and kind.replace("u", "i") == column.dtype.kind.replace("u", "i")
    is_same_zone = str(getattr(dtype, "tz", None)) == str(getattr(column.dtype, "tz", None))
    if is_text or (is_alike and is_same_zone) or (kind == "u" and column.dtype.kind == "O"):
        # Only if no value changes, since a step may have put others under the same name.
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            cast = column.astype(dtype)
            if is_text or (
                cast.isna().equals(column.isna()) and (cast == column)[column.notna()].all()
            ):
                return cast
    return column


def frame_of(columns: dict[str, Any], traits: Traits) -> pd.DataFrame:
    restored = {
        name: _restored(column, traits.get(name, NO_TRAIT)) for name, column in columns.items()
    }
    return pd.DataFrame(restored, copy=False)
