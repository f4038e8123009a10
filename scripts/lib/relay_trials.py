"""Shared by the trials of the Python relay."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from jupyterlab_liquer import LiquerError


def frame_of(rows, edition=0):
    numbers = np.arange(rows) + edition
    return pd.DataFrame({"n": numbers, "half": numbers / 2, "third": numbers % 3})


def engine():
    (node,) = psutil.Process().children()
    return node


def scratch_files():
    return sorted(Path("temp").glob("liquer-*/*"))


def failure(work):
    """The message of the error that `work` must raise."""
    try:
        work()
    except LiquerError as error:
        return str(error)
    raise AssertionError("It did not fail")


def wait_until(condition, complaint):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, complaint
        time.sleep(0.002)
