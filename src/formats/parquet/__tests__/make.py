"""Writes files/ with pandas, Polars and pyarrow."""

from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

FILES = Path(__file__).parent / "files"
TIMES = pd.to_datetime(["2024-02-29 13:45:10", None, "1969-12-26 00:00:00"])
UNITS = ["Y", "Y-JUN", "Q", "Q-MAR", "M", "2M", "W", "W-WED", "W-SAT", "D", "B", "h", "min", "s"]

periods = pd.DataFrame({unit: TIMES.to_period(unit) for unit in UNITS})
periods.index = pd.RangeIndex(2020, 2005, -5, name="year")
periods.to_parquet(FILES / "periods.parquet")
periods.to_feather(FILES / "periods.feather")
periods.to_csv(FILES / "periods.csv")

months = pd.DataFrame({"v": [1, 2]}, index=pd.period_range("2023-12", periods=2, freq="M", name="month"))
months.to_parquet(FILES / "months.parquet")
years = pa.Table.from_pandas(pd.DataFrame({"v": [1, 2, 3]}, index=pd.RangeIndex(3, name="n")))
pq.write_table(years.slice(1), FILES / "sliced.parquet")

wide = pa.decimal256(50, 2)
value = Decimal("1.25")
columns = {
    "pair": pa.array([{"a": 1.5, "b": [2]}]),
    "wide": pa.array([value], wide),
    "inside": pa.array([{"n": 1, "all": [value]}], pa.struct({"n": pa.int8(), "all": pa.list_(wide)})),
    "narrow": pa.array([value], pa.decimal128(38, 2)),
}
pq.write_table(pa.table(columns), FILES / "decimals.parquet")

SIZES = ["low", "it's; é", "high", "unused"]
sizes = pd.DataFrame({"size": pd.Categorical(["high", "low", None, "it's; é"], SIZES, ordered=True)})
sizes["plain"] = pd.Categorical(["b", "a", "b", "a"], ["b", "a"])
sizes.to_parquet(FILES / "sizes-pandas.parquet", row_group_size=1)
sizes.to_parquet(FILES / "sizes-zstd.parquet", compression="zstd", write_page_checksum=True)
sizes.to_feather(FILES / "sizes-pandas.arrow", chunksize=1)
sizes.to_parquet(FILES / "unlisted.parquet", use_dictionary=False)
enum = pl.from_pandas(sizes).cast({"size": pl.String}).cast({"size": pl.Enum(SIZES)})
enum.write_parquet(FILES / "sizes-polars.parquet")
enum.write_ipc(FILES / "sizes-polars.arrow")


def write_parts(name: str, parts: list[dict[str, pa.Array]]) -> None:
    """A row group, or a batch of a stream, for each part."""
    tables = [pa.table(part) for part in parts]
    schema = tables[0].schema
    with pq.ParquetWriter(FILES / f"{name}.parquet", schema) as file:
        for table in tables:
            file.write_table(table)
    with pa.ipc.new_stream(FILES / f"{name}.arrow", schema) as stream:
        for table in tables:
            stream.write_table(table)


def ordered(labels: str) -> pa.Array:
    return pa.DictionaryArray.from_arrays([1, 0], list(labels), ordered=True)


write_parts(
    "parts",
    [{"agreed": ordered("zy"), "opposed": ordered("ab")}, {"agreed": ordered("yx"), "opposed": ordered("ba")}],
)
zoned = pa.timestamp("ns", "Europe/Prague")
write_parts(
    "fine",
    [
        {
            "whole": pa.array([1000, None], zoned),
            "cut": pa.array([nanoseconds, None], zoned),
            "clock": pa.array([nanoseconds % 10**12, None], pa.time64("ns")),
            "naive": pa.array([nanoseconds, None], pa.timestamp("ns")),
            "times": pa.array([[1000, nanoseconds], None], pa.list_(zoned)),
            "whole_times": pa.array([[1000, 0], []], pa.list_(zoned)),
            "waits": pa.array([[5400], None], pa.list_(pa.duration("s"))),
            "floats": pa.array([[0.5, float("inf"), float("nan")], [float("-inf"), 1e20]]),
        }
        for nanoseconds in (2000, 1_700_000_000_123_456_789)
    ],
)
old = {name: pa.array([value], pa.timestamp("ns")) for name, value in [("whole", 10**18 + 1000), ("cut", 10**18 + 8)]}
pq.write_table(pa.table(old), FILES / "int96.parquet", use_deprecated_int96_timestamps=True)
