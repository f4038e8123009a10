"""Writes clocks.parquet: zones, durations, times of day and decimals, as pandas saves them."""
import datetime as dt
from decimal import Decimal
from pathlib import Path

import pandas as pd

local = pd.to_datetime(["2024-03-09 23:30", "2024-11-03 01:30", "2024-11-03 01:30"])
india = dt.timezone(dt.timedelta(hours=5, minutes=30))
pd.DataFrame(
    {
        "t": local.tz_localize("America/New_York", ambiguous=[True, True, False]),
        "k": pd.to_datetime(["2024-01-01 00:15"] * 3).tz_localize(india),
        "d": pd.to_timedelta(["36h", "9h", "-30min"]).as_unit("ms"),
        "c": [dt.time(9, 5), dt.time(10, 30), None],
        "m": [Decimal(text) for text in ["1.005", "-2.675", "15.500"]],
    }
).to_parquet(Path(__file__).with_name("clocks.parquet"))
