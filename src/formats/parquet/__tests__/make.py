"""Writes files/ with pandas and pyarrow."""

from decimal import Decimal
from pathlib import Path

import pandas as pd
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
