"""Loads one file with a peer and takes a group mean, in this new process. Prints the figures as JSON."""
import json
import os
import resource
import sys
import threading
import time
from pathlib import Path

peer, file, key, value, limit = sys.argv[1:]
kind = file.removesuffix(".gz").removesuffix(".zst").rsplit(".", 1)[1]
# The peers are told the encoding, which LiQuer must find out.
encoding = {"utf16.csv": "utf-16", "cp1252.csv": "latin-1"}.get(file)
is_folder = Path(file).is_dir()
pattern = f"{file}/*" if is_folder else file


def with_pandas():
    import pandas as pd
    import pyarrow.csv  # noqa: F401 (loaded before the clock starts)

    read = {
        "csv": lambda file: pd.read_csv(file, engine="pyarrow", encoding=encoding),
        "jsonl": lambda file: pd.read_json(file, lines=True, engine="pyarrow"),
        "xlsx": lambda file: pd.read_excel(file, engine="calamine"),
        "parquet": pd.read_parquet,
    }[kind]

    def read_all():
        return pd.concat(map(read, sorted(Path(file).iterdir()))) if is_folder and kind != "parquet" else read(file)

    return lambda: read_all().groupby(key)[value].mean().tolist()


def with_polars():
    import fastexcel  # noqa: F401 (loaded before the clock starts)
    import polars as pl

    read = {
        "csv": lambda: pl.read_csv(pattern, null_values="NA", encoding=encoding or "utf8"),
        "jsonl": lambda: pl.read_ndjson(pattern),
        "parquet": lambda: pl.read_parquet(pattern),
        "xlsx": lambda: pl.read_excel(file),
    }[kind]
    return lambda: read().drop_nulls(key).group_by(key).agg(pl.col(value).mean()).sort(key)[value].to_list()


def with_duckdb():
    import duckdb

    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    source = {
        "csv": f"read_csv('{pattern}', nullstr = ['NA', ''], null_padding = {file == 'cut.csv'}, encoding = '{encoding or 'utf-8'}')",
        "jsonl": f"read_json('{pattern}')",
        "parquet": f"read_parquet('{pattern}')",
    }[kind]

    def work():
        connection.execute(f"CREATE TABLE t AS FROM {source}")
        return [mean for (mean,) in connection.execute(f"SELECT avg({value}) FROM t WHERE {key} NOT NULL GROUP BY {key} ORDER BY {key}").fetchall()]

    return work


def give_up():
    print(json.dumps({"refusal": "Another peer was faster"}), flush=True)
    os._exit(0)


PEERS = {"pandas with pyarrow": with_pandas, "Polars": with_polars, "DuckDB": with_duckdb}

try:
    work = PEERS[peer]()
    timer = threading.Timer(float(limit) / 1000, give_up)
    timer.daemon = True
    timer.start()
    start, cpu = time.perf_counter(), time.process_time()
    answer = work()
    ms = 1000 * (time.perf_counter() - start)
    timer.cancel()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"ms": ms, "cpu": 1000 * (time.process_time() - cpu), "memory": memory, "answer": answer}))
except Exception as error:  # noqa: BLE001 (each peer has its own errors)
    print(json.dumps({"refusal": str(error)[:200]}))
