"""Writes types-*.arrow: every type from pyarrow, and what pandas and Polars write."""
import datetime as dt
import os
from decimal import Decimal as D
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

os.chdir(Path(__file__).parent)
day, noon = dt.date(2024, 1, 31), dt.datetime(2024, 1, 31, 12, 0, 0, 500000)
long = "longer than twelve bytes, é"


def column(first, last, kind=None):
    return pa.array([first, None, last], kind)


columns = {
    "null": pa.nulls(3),
    "int8": column(-128, 127, pa.int8()),
    "uint32": column(0, 2**32 - 1, pa.uint32()),
    "int64": column(-(2**63), 2**63 - 1),
    "uint64": column(1, 2**64 - 1, pa.uint64()),
    "half": pa.array(np.array([1.5, np.nan, -2], np.float16)),
    "single": column(0.1, -1e-30, pa.float32()),
    "double": pa.array([0.1, float("nan"), float("inf")]),
    "bool": column(True, False),
    "decimal32": column(D("1.25"), D("-7.5"), pa.decimal32(5, 2)),
    "decimal64": column(D("1.25"), D("-7.5"), pa.decimal64(15, 2)),
    "decimal128": column(D("9" * 38), D("-" + "9" * 38), pa.decimal128(38, 0)),
    "decimal256": column(D("1.25"), D("-7.5"), pa.decimal256(50, 2)),
    "finest": column(D("1.25"), D("-7.5"), pa.decimal256(76, 20)),
    "hundreds": column(D("1200"), D("-100"), pa.decimal128(5, -2)),
    "date32": column(day, dt.date(1, 1, 1)),
    "date64": column(day, dt.date(1969, 12, 31), pa.date64()),
    "time32": column(1, 86399, pa.time32("s")),
    "time64": column(1500, 0, pa.time64("ns")),
    "seconds": column(1, -1, pa.timestamp("s")),
    "nanos": column(1, -1, pa.timestamp("ns")),
    "zoned": column(1500, -1, pa.timestamp("ns", "Asia/Tokyo")),
    "duration": column(5, -6, pa.duration("ms")),
    "interval": column((1, 2, 3), (0, 0, -1), pa.month_day_nano_interval()),
    "text": column("null", ""),
    "large": column(long, "", pa.large_string()),
    "view": column(long, "short", pa.string_view()),
    "binary": column(b"\0\xff", b""),
    "binary view": column(b"\xff" * 13, b"a", pa.binary_view()),
    "fixed binary": column(b"ab", b"cd", pa.binary(2)),
    "coded text": column("007", long).dictionary_encode(),
    "coded date": column(day, day).dictionary_encode(),
    "coded float": column(1.5, 2.5).dictionary_encode(),
    "coded decimal": column(D("1.25"), D("-7.50")).dictionary_encode(),
    "coded null": pa.DictionaryArray.from_arrays(pa.array([0, 1, 0], pa.uint8()), ["a", None]),
    "list": column([2**60, None], []),
    "decimals": column([D("1.25")], [D("-0.05")]),
    "dates": column([day], [None], pa.large_list(pa.date32())),
    "times": column([noon], [noon.replace(microsecond=0)]),
    "pair": column([1.5, 2], [3, 4], pa.list_(pa.float64(), 2)),
    "struct": column({"a": 1, "b": ['"']}, {"a": None, "b": None}),
    "map": column([("k", 1)], [], pa.map_(pa.string(), pa.int32())),
    "union": pa.UnionArray.from_dense(pa.array([0, 0, 1], pa.int8()), pa.array([0, 1, 0], pa.int32()), [pa.array([7, None]), pa.array(["x"])]),
}


def write(name, table, layout=pa.ipc.new_stream, **options):
    with layout(f"types-{name}.arrow", table.schema, options=pa.ipc.IpcWriteOptions(**options)) as out:
        out.write_table(table, max_chunksize=2)


write("all", pa.table(columns), pa.ipc.new_file)
write("too-wide", pa.table({"v": pa.array([D(10**38)], pa.decimal256(50, 0))}))
write("runs", pa.table({"v": pa.RunEndEncodedArray.from_arrays([2], [1])}))
# The second dictionary adds to the first, and the third replaces both.
words = [pa.DictionaryArray.from_arrays([len(each) - 1, 0], each) for each in [["a"], ["a", "b"], ["c"]]]
write("deltas", pa.table({"v": pa.chunked_array(words)}), emit_dictionary_deltas=True)

both = {"text": [long * 9, None, "a"], "kind": ["x", "y", None], "at": [noon, None, noon], "list": [["a"], None, [long]]}
pd.DataFrame(both).astype({"kind": "category"}).to_feather("types-pandas.arrow")
for codec in ["uncompressed", "lz4", "zstd"]:
    pl.DataFrame(both).cast({"kind": pl.Categorical}).write_ipc(f"types-polars-{codec}.arrow", compression=codec)

# Columns that Zstandard packs in different ways.
rows = np.arange(20_000)
packing = pa.table(
    {
        "zeros": rows * 0,
        "noise": (rows**3 % 251).astype(np.uint8),
        "few": (rows**2 % 10_007 % 3).astype(np.int8),
        "words": [f"row {row * row % 1009} of {row // 999}" for row in rows],
    }
)
for level in [1, 19]:
    with pa.ipc.new_stream(f"zstd-{level}.arrow", packing.schema, options=pa.ipc.IpcWriteOptions(compression=pa.Codec("zstd", level))) as out:
        out.write_table(packing.slice(0, 20_000 if level > 1 else 3000))
