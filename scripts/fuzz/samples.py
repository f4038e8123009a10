"""Writes seeded, valid inputs for the decompressors and the Arrow reader into the folder given.

NAME.zst, .xz and .bz2 unpack to NAME.raw. NAME.arrow has the flat columns of NAME.parquet, and more.
"""

import bz2
import datetime
import decimal
import lzma
import random
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

SAMPLES = 24
rng = random.Random(1)


def raw_bytes() -> bytes:
    """Stretches of text, noise, runs and repeats, so that each kind of block and match occurs."""
    data = b""
    for _ in range(rng.randint(1, 6)):
        size = int(10 ** rng.uniform(0, 5))
        rows = "".join(f"{n},{rng.choice(['a', 'bb', 'é'])},{rng.random():.3f}\n" for n in range(size // 12))
        data += rng.choice([rows.encode(), rng.randbytes(size), rng.randbytes(1) * size, data[-size:]])
    return data


def packed(data: bytes) -> dict[str, bytes]:
    check = rng.choice([lzma.CHECK_CRC32, lzma.CHECK_CRC64, lzma.CHECK_SHA256])
    return {
        "zst": pa.Codec("zstd", rng.choice([-3, 1, 3, 9, 19])).compress(data, asbytes=True),
        "xz": lzma.compress(data, check=check, preset=rng.randint(0, 6)),
        "bz2": bz2.compress(data, rng.randint(1, 9)),
    }


def write_tables(stem: Path) -> None:
    count = rng.randint(1, 400)

    def column(value: Callable[[], Any], kind: Any = None) -> Any:
        return pa.array([value() if row == 0 or rng.random() < 0.8 else None for row in range(count)], kind)

    def word() -> str:
        return rng.choice(["a", "é", "long " * 5]) + str(rng.randint(0, 9))

    flat = {
        "whole": column(lambda: rng.randint(-(2**62), 2**62)),
        "float": column(rng.random),
        "flag": column(lambda: rng.random() < 0.5),
        "text": column(word, rng.choice([pa.string(), pa.large_string()])),
        "day": column(lambda: datetime.date(2000, 1, 1) + datetime.timedelta(rng.randint(0, 9999))),
        "money": column(lambda: decimal.Decimal(rng.randint(-(10**9), 10**9)) / 100, pa.decimal128(12, 2)),
        "category": column(word).dictionary_encode(),
    }
    pq.write_table(pa.table(flat), f"{stem}.parquet")
    table = pa.table(
        {
            **flat,
            "view": column(word, pa.string_view()),
            "list": column(lambda: [rng.randint(0, 9) for _ in range(rng.randint(1, 3))]),
            "record": column(lambda: {"a": word(), "b": [rng.random()]}),
            "bytes": column(lambda: rng.randbytes(3)),
        }
    )
    options = pa.ipc.IpcWriteOptions(compression=rng.choice([None, None, "lz4", "zstd"]))
    with rng.choice([pa.ipc.new_file, pa.ipc.new_stream])(f"{stem}.arrow", table.schema, options=options) as out:
        out.write_table(table, max_chunksize=rng.randint(50, 400))


for index in range(SAMPLES):
    name = Path(sys.argv[1], str(index))
    # Every third file is two streams end to end, as `cat` or a parallel compressor makes.
    parts = [raw_bytes() for _ in range(2 if index % 3 == 0 else 1)]
    streams = [packed(part) for part in parts]
    name.with_suffix(".raw").write_bytes(b"".join(parts))
    for ending in streams[0]:
        name.with_suffix(f".{ending}").write_bytes(b"".join(stream[ending] for stream in streams))
    write_tables(name)
