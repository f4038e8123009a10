"""Loads one file with a peer and takes a group mean, in this new process. Prints the figures as JSON."""
import json
import resource
import sys
import time

peer, file, key, value = sys.argv[1:]
kind = file.removesuffix(".gz").rsplit(".", 1)[1]


def with_pandas(engine):
    import pandas as pd
    import pyarrow.csv  # noqa: F401 (loaded before the clock starts)

    read = {
        "csv": lambda: pd.read_csv(file, engine=engine),
        "jsonl": lambda: pd.read_json(file, lines=True, engine="pyarrow" if engine == "pyarrow" else "ujson"),
        "xlsx": lambda: pd.read_excel(file, engine="calamine"),
    }[kind]
    return lambda: read().groupby(key)[value].mean().tolist()


def with_polars():
    import fastexcel  # noqa: F401 (loaded before the clock starts)
    import polars as pl

    read = {
        "csv": lambda: pl.read_csv(file, null_values="NA"),
        "jsonl": lambda: pl.read_ndjson(file),
        "xlsx": lambda: pl.read_excel(file),
    }[kind]
    return lambda: read().drop_nulls(key).group_by(key).agg(pl.col(value).mean()).sort(key)[value].to_list()


def with_duckdb():
    import duckdb

    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    source = {"csv": f"read_csv('{file}', nullstr = ['NA', ''], null_padding = {file == 'cut.csv'})", "jsonl": f"read_json('{file}')"}[kind]

    def work():
        connection.execute(f"CREATE TABLE t AS FROM {source}")
        return [mean for (mean,) in connection.execute(f"SELECT avg({value}) FROM t WHERE {key} NOT NULL GROUP BY {key} ORDER BY {key}").fetchall()]

    return work


PEERS = {"pandas": lambda: with_pandas("c"), "pandas with pyarrow": lambda: with_pandas("pyarrow"), "Polars": with_polars, "DuckDB": with_duckdb}

try:
    work = PEERS[peer]()
    start = time.perf_counter()
    answer = work()
    ms = 1000 * (time.perf_counter() - start)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"ms": ms, "memory": memory, "answer": answer}))
except Exception as error:  # noqa: BLE001 (each peer has its own errors)
    print(json.dumps({"refusal": str(error)[:200]}))
