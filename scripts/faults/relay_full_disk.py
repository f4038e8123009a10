"""Frames cross between Python and the engine while the temporary folder, of 60 MB, is full."""

import re
import shutil
from pathlib import Path

import polars as pl
from jupyterlab_liquer import evaluate, first_command
from relay_trials import engine, failure, frame_of, scratch_files

ROWS = 400_000
FILLER = Path("temp/filler")
in_pandas = frame_of(ROWS)
in_polars = pl.from_pandas(in_pandas)


@first_command(volatile=True)
def made():
    return in_polars


def leave_room(size):
    FILLER.unlink(missing_ok=True)
    FILLER.write_bytes(bytes(shutil.disk_usage("temp").free - size))


numbers = evaluate(f"sql select range n, range / 2 as half, range % 3 third from range({ROWS})")
TRANSFERS = {
    "from pandas": lambda: evaluate("var in_pandas"),
    "from Polars": lambda: evaluate("var in_polars"),
    "from a command": lambda: evaluate("made"),
    "to pandas": lambda: numbers,
}

node, before = engine(), scratch_files()
for room in (0, 1_000_000):
    for what, result_of in TRANSFERS.items():
        leave_room(room)
        message = failure(lambda: result_of().to_pandas())  # noqa: B023
        assert re.search("no space left", message, re.I), f"{what}: {message}"
        # It names the folder to make room in, and no scratch file.
        assert re.search(r"/temp\b(?!/)", message), f"{what}: {message}"
        assert scratch_files() == before, f"{what}: half a file was left"
        print(f"✓ {what}, with {room} bytes free: {message.splitlines()[0]}")

FILLER.unlink()
for what, result_of in TRANSFERS.items():
    assert result_of().to_pandas().equals(in_pandas), what
assert engine() == node
print("✓ The same engine gives every frame once there is room")
