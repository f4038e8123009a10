"""Writes one seeded table: make.py SHAPE ROWS COLUMNS FILES FOLDER.

Every shape starts with the columns of the sample file, which the verbs' examples name, and an `id`.
"""
import sys
from pathlib import Path

import numpy as np
import polars as pl

KINDS = ["drizzle", "fog", "rain", "snow", "sun"]
random = np.random.default_rng(27)


def numbers(rows, low=0, high=1000, digits=3):
    return pl.Series(random.uniform(low, high, rows).round(digits))


def whole(rows, high):
    return pl.Series(random.integers(0, high, rows))


def words(rows, distinct):
    return "w" + whole(rows, distinct).cast(pl.String)


def weather(rows):
    return pl.DataFrame(
        {
            "date": (whole(rows, 1461) + 15340).cast(pl.Date),
            "precipitation": numbers(rows, 0, 50, 1),
            "temp_max": numbers(rows, -2, 36, 1),
            "temp_min": numbers(rows, -8, 19, 1),
            "wind": numbers(rows, 0, 10, 1),
            "weather": pl.Series(KINDS).gather(whole(rows, 5)),
            "id": random.permutation(rows),
        }
    )


def padded(table, columns, *makers):
    """The table with further columns, from each maker in turn."""
    count = columns - table.width
    return table.hstack([makers[index % len(makers)](table.height).alias(f"v{index}") for index in range(count)])


def long(table, columns):
    return padded(table, columns, numbers, lambda rows: whole(rows, 10**6), lambda rows: words(rows, 1000))


def wide(table, columns):
    return padded(table, columns, numbers)


def sparse(table, columns):
    return padded(table, columns, lambda rows: words(rows, 50).set(whole(rows, 20) > 0, None))


def nested(table, _):
    rows = table.height
    place = pl.struct(city=words(rows, 1000), at=pl.struct(x=numbers(rows), y=numbers(rows)))
    tags = pl.concat_list([pl.lit(words(rows, 100)) for _ in range(4)]).list.head(pl.lit(whole(rows, 4) + 1))
    return table.with_columns(place=place, tags=tags)


def times(table, _):
    """Times with two offsets. None is near midnight, so Polars, which holds them in UTC, finds the same days."""
    rows = table.height
    local = pl.col("date").cast(pl.Datetime("ms")) + pl.duration(seconds=whole(rows, 20 * 3600) + 3 * 3600)
    offset = pl.Series(["+01:00", "+02:00"]).gather(whole(rows, 2))
    return table.with_columns(date=local.dt.strftime("%Y-%m-%dT%H:%M:%S") + offset)


def keys(table, _):
    """Nine rows in ten get one of very many kinds of weather."""
    rows = table.height
    return table.with_columns(weather=pl.when(whole(rows, 10) > 0).then(words(rows, rows // 4)).otherwise("weather"))


def main(shape, rows, columns, files, folder):
    make = {"long": long, "wide": wide, "sparse": sparse, "files": long, "nested": nested, "times": times, "keys": keys}
    table = make[shape](weather(int(rows)), int(columns))
    Path(folder).mkdir(parents=True)
    for index, part in enumerate(table.iter_slices(-(-table.height // int(files)))):
        if shape == "nested":
            part.write_ndjson(f"{folder}/{index:04}.jsonl")
        else:
            part.write_csv(f"{folder}/{index:04}.csv")


main(*sys.argv[1:])
