"""Time cells in a new ipykernel, from the request to the kernel's being idle."""

import json
import pathlib
import statistics
import tempfile
import time

from jupyter_client.manager import start_new_kernel

FRAME = """
import numpy as np, pandas as pd
random, rows = np.random.default_rng(1), 1_000_000
df = pd.DataFrame({
    "id": np.arange(rows),
    "count": random.integers(0, 1000, rows),
    "code": random.integers(0, 10**9, rows),
    "x": random.random(rows),
    "y": random.normal(size=rows),
    "price": random.integers(0, 10**5, rows) / 100,
    "is_paid": random.random(rows) < 0.5,
    "time": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 3 * 10**7, rows), "s"),
    "town": random.choice([f"Town {n}" for n in range(200)], rows),
    "customer": [f"customer-{n}" for n in random.integers(0, 10**5, rows)],
})
df.head().to_parquet("peer.parquet")
"""
QUERY = "%lq from towns.csv | summarize total = sum(n) by town"


def timed(code: str) -> float:
    started = time.perf_counter()
    reply = client.execute_interactive(code, output_hook=lambda _: None, timeout=300)["content"]
    assert reply["status"] == "ok", reply
    return 1000 * (time.perf_counter() - started)


with tempfile.TemporaryDirectory() as folder:
    lines = "".join(f"Town {n % 20},{n}\n" for n in range(1000))
    pathlib.Path(folder, "towns.csv").write_text(f"town,n\n{lines}")
    manager, client = start_new_kernel(kernel_name="python3", cwd=folder)
    try:
        timed("pass")
        figures = {"first": timed("%load_ext jupyterlab_liquer") + timed(QUERY)}
        figures["cached"] = statistics.median(timed(QUERY) for _ in range(31))
        timed(FRAME)
        figures["to_parquet"] = timed("df.to_parquet('peer.parquet')")
        figures["in"] = timed("result = %lq var df\nassert result.count() == rows")
        figures["out"] = timed("back = result.to_pandas()")
        timed("pd.testing.assert_frame_equal(back, df)")
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
print(json.dumps(figures))
