"""Writes the files beside it with pyarrow, so that the reader is tested on another program's output."""
import datetime
from pathlib import Path

import pyarrow as pa

rows = range(300)
table = pa.table(
    {
        "id": pa.array([9007199254740993 + i for i in rows], pa.int64()),
        "x": [None if i % 7 == 0 else i / 4 for i in rows],
        # One batch of this takes several LZ4 blocks.
        "text": ["é" * 400 + str(i) for i in rows],
        "kind": pa.array([["007", "b", None][i % 3] for i in rows]).dictionary_encode(),
        "day": [datetime.date(2024, 1, 1) + datetime.timedelta(i) for i in rows],
        "ok": [i % 2 == 0 for i in rows],
    }
)
for codec in ["lz4", "zstd"]:
    for layout, writer in [("file", pa.ipc.new_file), ("stream", pa.ipc.new_stream)]:
        path = Path(__file__).with_name(f"{codec}-{layout}.arrow")
        with writer(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as out:
            out.write_table(table, max_chunksize=200)
