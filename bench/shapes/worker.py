"""Polars' side of worker.js. COUNTERPARTS has a line for each case that Polars can do, by the case's name."""
import json
import sys
import time

import polars as pl
from polars import col


def by_weather(t, *statistics, **named):
    return t.group_by("weather").agg(*statistics, **named).sort("weather")


def joined(t, other, how, on="weather"):
    return t.join(other, on=on, how=how, coalesce=True, maintain_order="right" if how == "right" else "left")


def counts(t):
    return by_weather(t, count=pl.len())


def search(t, text):
    return t.filter(pl.any_horizontal(col(pl.String).str.contains(f"(?i){text}")))


def chained(t, steps):
    for step in steps:
        t = t.with_columns(step)
    return t


def asof(t, other, on, **options):
    return t.with_row_index().sort(on).join_asof(other.sort(on), on=on, check_sortedness=False, **options).sort("index").drop("index")


def repeated(t, *keys):
    return t.with_row_index().filter(pl.len().over(keys) > 1).sort(col("index").min().over(keys), maintain_order=True).drop("index")


def pivoted(t, key, across, index):
    return t.with_columns(key).pivot(across, index=index, values="temp_max", aggregate_function="mean").sort(index)


COUNTERPARTS = {
    "filter": lambda t: t.filter(col("wind") > 8, weather="rain"),
    "eq": lambda t: t.filter(weather="snow"),
    "teq": lambda t: pl.concat([t[:1], t[1:].filter(weather="snow")]),
    "ne": lambda t: t.filter(col("weather").ne_missing("sun")),
    "lt": lambda t: t.filter(col("temp_max") < 20),
    "leq": lambda t: t.filter(col("temp_max") <= 20),
    "gt": lambda t: t.filter(col("temp_max") > 20),
    "geq": lambda t: t.filter(col("temp_max") >= 20),
    "between": lambda t: t.filter(col("date").dt.year().is_between(2013, 2014)),
    "isin": lambda t: t.filter(col("weather").is_in(["snow", "fog"])),
    "contains": lambda t: t.filter(col("weather").str.contains("(?i)zz")),
    "search": lambda t: search(t, "DRIZZ"),
    "missing": lambda t: t.filter(col("wind").is_null()),
    "not_missing": lambda t: t.drop_nulls("wind"),
    "head": lambda t: t.head(3),
    "tail": lambda t: t.tail(3),
    "head_df": lambda t: t.head(5),
    "slice": lambda t: t[10:20],
    "sort": lambda t: t.sort("weather", "temp_max", descending=[False, True], maintain_order=True),
    "distinct": lambda t: t.unique("weather", keep="first", maintain_order=True),
    "sample": lambda t: t.sample(10).select("weather"),
    "explode": lambda t: t.explode("tags") if "tags" in t else t.head(1).with_columns(n=[1, 2]).explode("n"),
    "flatten": lambda t: t.unnest("place").unnest("at") if "place" in t else t.with_columns(o=pl.repeat('{"a":1}', t.height, eager=True).str.json_decode()).unnest("o"),
    "select": lambda t: t.select("date", "wind"),
    "drop": lambda t: t.drop("wind"),
    "rename": lambda t: t.rename({"temp_max": "high"}),
    "derive": lambda t: t.with_columns(range=col("temp_max") - col("temp_min")),
    "to_number": lambda t: t.with_columns(col("wind").cast(pl.String).cast(pl.Float64)),
    "to_date": lambda t: t.with_columns(col("date").cast(pl.String).str.to_date("%Y-%m-%d", strict=False)),
    "to_text": lambda t: t.with_columns(col("date").cast(pl.String)),
    "clean_names": lambda t: t.rename({"wind": "wind_speed"}),
    "separate": lambda t: t.with_columns(col("date").cast(pl.String).str.splitn("-", 3).struct.rename_fields(["year", "month", "day"])).unnest("date").cast({"year": pl.Int64}),
    "duplicates": lambda t: repeated(t, "temp_max", "temp_min", "wind"),
    "transpose": lambda t: t.head(3).select(col("date").cast(pl.String) + pl.int_range(3).cast(pl.String), "temp_max", "wind").transpose(include_header=True, column_names="date"),
    "recode": lambda t: t.with_columns(col("weather").replace({"drizzle": "rain", "fog": None})),
    "summarize": lambda t: by_weather(t, days=pl.len(), wind=col("wind").mean()),
    "count": counts,
    "groupby_sum": lambda t: by_weather(t, col("temp_max").sum()),
    "groupby_mean": lambda t: by_weather(t, col("temp_max").mean()),
    "groupby_min": lambda t: by_weather(t, col("temp_max").min()),
    "groupby_max": lambda t: by_weather(t, col("temp_max").max()),
    "groupby_median": lambda t: by_weather(t, col("temp_max").median()),
    "groupby_count": lambda t: by_weather(t, col("temp_max").count()),
    "pivot": lambda t: pivoted(t, col("date").dt.year().alias("year"), "weather", "year"),
    "unpivot": lambda t: t.unpivot(index=["date", "weather"]),
    "describe": lambda t: t.describe().drop("statistic").transpose(),
    "describe_df": lambda t: t.select(pl.selectors.numeric()).describe(interpolation="linear").filter(col("statistic") != "null_count"),
    "join": lambda t: joined(t, counts(t), "inner"),
    "left_join": lambda t: joined(t, counts(t), "left"),
    "right_join": lambda t: joined(t, counts(t), "right"),
    "outer_join": lambda t: joined(t, counts(t), "full"),
    "semi_join": lambda t: t.join(t.head(2), on="weather", how="semi"),
    "anti_join": lambda t: t.join(t.head(2), on="weather", how="anti"),
    "cross_join": lambda t: counts(t).select("weather").join(counts(t).select("weather").head(2), how="cross"),
    "asof_join": lambda t: asof(t, t.head(2).select("date", "wind"), "date"),
    "concat": lambda t: pl.concat([t, t.filter(col("wind") > 5)]),
    "nested_field": lambda t: t.group_by(col("place").struct["city"]).agg(x=col("place").struct["at"].struct["x"].mean()).sort("city"),
    "derives_head": lambda t: chained(t, [(col("wind") * index + 1).alias(f"d{index}") for index in range(30)]).head(5),
    "chain_head": lambda t: chained(t.with_columns(x="wind"), [col("x") + 1] * 30).head(5),
    "sort_head": lambda t: t.lazy().sort("temp_max", descending=True, maintain_order=True).head(50).collect(),
    "cumsum_tail": lambda t: t.with_columns(x=col("wind").cum_sum()).tail(5),
    "rolling_by_key": lambda t: t.select(x=col("wind").rolling_mean(7).over("weather")),
    "share_by_key": lambda t: t.select(x=(col("wind") / col("wind").sum().over("weather")).fill_nan(None)),
    "filter_day": lambda t: t.filter(col("date").dt.date() >= pl.date(2015, 12, 1)),
    "group_day": lambda t: t.group_by(day=col("date").dt.date()).agg(x=col("wind").mean()).sort("day"),
    "count_ids": lambda t: t.group_by("id").agg(count=pl.len()).sort("id"),
    "distinct_rows": lambda t: t.unique(keep="first", maintain_order=True),
    "missing_any": lambda t: t.filter(pl.any_horizontal(pl.all().is_null())),
    "join_large": lambda t: joined(t.select("id"), t.select("id", x="wind"), "inner", "id"),
    "asof_large": lambda t: asof(t.select("id", "weather"), t.select("id", "weather", x="wind"), "id", by="weather").select("id", "x"),
    "pivot_many": lambda t: pivoted(t, (col("id") % 500).alias("k"), "k", "temp_min"),
}


def read(pattern):
    if pattern.endswith(".jsonl"):
        return pl.read_ndjson(pattern).with_columns(col("date").str.to_date())
    return pl.read_csv(pattern, try_parse_dates=True, infer_schema_length=1000).rechunk()


def timed(work, summed):
    start, start_cpu = time.perf_counter(), time.process_time()
    result = work()
    ms, cpu = 1000 * (time.perf_counter() - start), 1000 * (time.process_time() - start_cpu)
    sums = {name: result[name].cast(pl.Float64).sum() for name in summed if name in result and result[name].dtype.is_numeric()}
    return result, {"ms": ms, "cpu": cpu, "answer": {"rows": result.height, **sums}}


def main():
    table = None
    for line in sys.stdin:
        request, figures = json.loads(line), {}
        try:
            if "open" in request:
                table, figures = timed(lambda request=request: read(request["open"]), request["summed"])
            elif work := COUNTERPARTS.get(request["name"]):
                figures = timed(lambda work=work, table=table: work(table), request["summed"])[1]
        except pl.exceptions.PolarsError as error:
            figures = {"failure": str(error)}
        print(json.dumps(figures), flush=True)


main()
