"""Many queries from Python must leave the memory, descriptors and files of both sides level."""

import contextlib
from pathlib import Path

import psutil
from jupyterlab_liquer import command, evaluate, first_command
from relay_trials import engine, failure, frame_of, scratch_files

QUERIES, ROWS = 600, 200_000
# Files go in bursts, whenever 128 MB of them have been made.
MAX_GROWTH = {"engine's MB": 100, "Python's MB": 50, "files' MB": 150, "descriptors": 5}

# Before the first command starts the engine.
Path("liquer.config.json").write_text('{"cache": {"memoryBytes": 50000000}}')


@command
def shifted(df, by: int):
    return df.assign(n=df.n + by)


@command
def broken(df):
    raise ValueError("broken")


@first_command
def interrupted():
    raise KeyboardInterrupt


def ask(turn):
    global frame
    match turn % 6:
        case 0:
            frame = frame_of(ROWS, turn)
            assert evaluate("var frame").to_pandas().equals(frame)
        case 1:
            assert evaluate(f"var frame | shifted {turn}").to_polars()["n"][0] == 2 * turn - 1
        case 2:
            assert evaluate(f"var frame | head {turn}").count() == turn
        case 3:
            assert "ValueError" in failure(lambda: evaluate("var frame | broken"))
        case 4:
            with contextlib.suppress(KeyboardInterrupt):
                evaluate("interrupted")
        case 5:
            # Not the frame itself: the last 200 tables that were shown are held, for scrolling.
            shown = evaluate(f"sql select {turn} as n, 1 as m")._repr_mimebundle_()
            assert str(turn) in shown["text/html"]


def size_of(file):
    with contextlib.suppress(FileNotFoundError):
        return file.stat().st_size
    return 0


def measure():
    node, python = engine(), psutil.Process()
    return {
        "engine's MB": node.memory_info().rss / 1e6,
        "Python's MB": python.memory_info().rss / 1e6,
        "files' MB": sum(map(size_of, scratch_files())) / 1e6,
        "descriptors": node.num_fds() + python.num_fds(),
    }


peaks = {key: [0] * 4 for key in MAX_GROWTH}
for turn in range(QUERIES):
    ask(turn)
    quarter = 4 * turn // QUERIES
    for key, value in measure().items():
        peaks[key][quarter] = max(peaks[key][quarter], round(value))
for key, quarters in peaks.items():
    print(f"Peak {key} in each quarter: {quarters}")
for key, quarters in peaks.items():
    assert quarters[3] < quarters[1] + MAX_GROWTH[key], f"The {key} kept growing"
