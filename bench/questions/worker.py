"""Writes the group-by table, or asks its ten questions of Polars and prints the figures as JSON."""
import json
import statistics
import sys
import time

import numpy as np
import polars as pl


def write(file, count):
    """The shape of the H2O db-benchmark's table, with 100 values in each small key."""
    rows = int(count)
    random = np.random.default_rng(1)

    def upto(most):
        return pl.Series(random.integers(1, most + 1, rows))

    def ids(most, digits):
        return "id" + upto(most).cast(pl.String).str.zfill(digits)

    keys = [ids(100, 3), ids(100, 3), ids(rows // 100, 10), upto(100), upto(100), upto(rows // 100)]
    values = {"v1": upto(5), "v2": upto(15), "v3": random.uniform(0, 100, rows).round(6)}
    pl.DataFrame({f"id{n + 1}": key for n, key in enumerate(keys)} | values).write_csv(file)


def polars():
    names = ["id1", "id2", "id3"]
    x = pl.read_csv("groupby.csv").with_columns(pl.col(names).cast(pl.Categorical)).lazy()
    v1, v2, v3 = pl.col("v1"), pl.col("v2"), pl.col("v3")
    questions = [
        x.group_by("id1").agg(v1.sum()),
        x.group_by("id1", "id2").agg(v1.sum()),
        x.group_by("id3").agg(v1.sum(), v3.mean()),
        x.group_by("id4").agg(v1.mean(), v2.mean(), v3.mean()),
        x.group_by("id6").agg(v1.sum(), v2.sum(), v3.sum()),
        x.group_by("id4", "id5").agg(m=v3.median(), s=v3.std()),
        x.group_by("id3").agg(v1.max() - v2.min()),
        x.group_by("id6").agg(v3.top_k(2)).explode("v3"),
        x.group_by("id2", "id4").agg(pl.corr("v1", "v2") ** 2),
        x.group_by(*names, "id4", "id5", "id6").agg(v3.sum(), n=pl.len()),
    ]
    figures = {}
    for index, question in enumerate(questions):
        spans = []
        for _ in range(3):
            start = time.perf_counter()
            table = question.collect()
            spans.append(1000 * (time.perf_counter() - start))
        sums = [column.cast(pl.Float64).sum() for column in table if column.dtype.is_numeric()]
        figures[index] = {"ms": statistics.median(spans), "answer": [table.height, *sums]}
    print(json.dumps(figures))


globals()[sys.argv[1]](*sys.argv[2:])
