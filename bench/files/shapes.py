"""Writes tables of unusual shapes in the folder given. Each has a column "key" to group by, and a "value"."""
import gzip
import os
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa

random = np.random.default_rng(3)
WORDS = pl.Series(["".join(random.choice(list("etaoinshrdlucmé"), length)) for length in random.integers(2, 10, 5000)])


def choice(values, rows):
    return pl.Series(values).gather(random.integers(0, len(values), rows))


def prices(rows):
    return random.integers(0, 100_000, rows) / 100


def table(rows, **more):
    return pl.DataFrame({"key": choice(list("abcdef"), rows), "value": prices(rows), **more})


def sentences(rows, words):
    return pl.select(pl.concat_str([choice(WORDS, rows) for _ in range(words)], separator=" ")).to_series()


def sales(rows):
    days = pl.Series(random.integers(18_000, 20_000, rows)).cast(pl.Date)
    return table(rows, day=days, town=choice(WORDS, rows), item=sentences(rows, 2), count=random.integers(0, 1000, rows), cost=prices(rows))


def folder(ending, write):
    Path(f"many.{ending}").mkdir(exist_ok=True)
    for index, part in enumerate(sales(1_000_000).iter_slices(1000)):
        write(part, Path(f"many.{ending}", f"{index:04}.{ending}"))


def main():
    os.chdir(sys.argv[1])
    table(6000, **{f"v{index}": prices(6000) for index in range(2000)}).write_csv("wide.csv")
    answers = [None] * 45 + ["yes", "no", "maybe", "often", "never"]
    table(150_000, **{f"q{index}": choice(answers, 150_000) for index in range(250)}).write_csv("sparse.csv")
    lines = [sentences(50_000, 12) + end for end in [",\n", ' "so".\n', ".\n\n"] * 6]
    table(50_000, text=pl.select(pl.concat_str(lines)).to_series()).write_csv("texts.csv")
    table(1_000_000, **{f"t{index}": sentences(1_000_000, 3) for index in range(4)}).write_csv("distinct.csv")
    text = sales(1_500_000).write_csv()
    Path("utf16.csv").write_bytes(text.encode("utf-16"))
    Path("cp1252.csv").write_bytes(text.encode("cp1252"))
    Path("sales.csv.zst").write_bytes(pa.compress(text.encode(), "zstd", asbytes=True))
    folder("csv", pl.DataFrame.write_csv)
    folder("csv.gz", lambda part, path: path.write_bytes(gzip.compress(part.write_csv().encode(), 6)))
    folder("jsonl", pl.DataFrame.write_ndjson)
    folder("parquet", pl.DataFrame.write_parquet)


main()
