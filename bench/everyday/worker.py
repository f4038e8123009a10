"""One round for a Python peer, or for a kernel, in the folder of prices.csv. Prints its figures as JSON."""
import contextlib
import json
import resource
import statistics
import sys
import time

figures = {}


def timed(name, work, times=1):
    spans = []
    for index in range(times):
        start = time.perf_counter()
        answer = work(index)
        spans.append(1000 * (time.perf_counter() - start))
        if isinstance(answer, list):
            figures[f"{name} answer"] = answer
    figures[name] = statistics.median(spans)


def note_peak():
    figures["memory"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def python_liquer():
    import liquer.ext.basic
    import liquer.ext.lq_pandas  # noqa: F401 (importing it registers its commands)
    from liquer import command, evaluate, first_command
    from liquer.cache import MemoryCache, NoCache, set_cache

    # Its own groupby_mean fails on current pandas.
    @command
    def mean_by(df, column, key):
        return df.groupby(key)[column].mean().reset_index()

    @first_command
    def hello():
        return "Hello"

    @command
    def greet(greeting, who="world"):
        return f"{greeting}, {who}!"

    def means(market):
        return list(evaluate(f"df_from-prices.csv/eq-market-Market{market}/mean_by-price-commodity").get().price)

    set_cache(MemoryCache())
    timed("cold", lambda _: means(0))
    timed("warm", lambda index: means(index + 1), 5)
    timed("split", lambda _: [len(evaluate("df_from-prices.csv/split_df-market").get())])
    note_peak()
    set_cache(NoCache())
    timed("hello", lambda _: evaluate("hello/greet").get(), 101)


def jupysql():
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell.instance()
    shell.run_line_magic("load_ext", "sql")
    shell.run_line_magic("sql", "duckdb://")

    def means(market):
        text = f"SELECT avg(price) FROM 'prices.csv' WHERE market = 'Market{market}' GROUP BY commodity ORDER BY commodity"
        return [row[0] for row in shell.run_line_magic("sql", text)]

    timed("cold", lambda _: means(0))
    timed("warm", lambda index: means(index + 1), 5)


def polars():
    import polars as pl

    def means(table, market):
        rows = table.filter(pl.col("market") == f"Market{market}")
        return rows.group_by("commodity").agg(pl.col("price").mean()).sort("commodity").collect()["price"].to_list()

    timed("cold", lambda _: means(pl.scan_csv("prices.csv"), 0))
    table = pl.read_csv("prices.csv")
    timed("warm", lambda index: means(table.lazy(), index + 1), 5)
    timed("split", lambda _: [len(table["market"].unique())])
    note_peak()


def kernel(name, query=None):
    from jupyter_client.manager import start_new_kernel

    started = []
    timed("ready", lambda _: started.extend(start_new_kernel(kernel_name=name)))
    manager, client = started

    def run(code):
        assert client.execute_interactive(code, output_hook=lambda message: None)["content"]["status"] == "ok"

    for figure, code in [("cell", "1+1"), ("query", query)]:
        if code:
            run(code)
            timed(figure, lambda _, code=code: run(code), 51)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


with contextlib.redirect_stdout(sys.stderr):
    globals()[sys.argv[1]](*sys.argv[2:])
print(json.dumps(figures))
