"""Kills the engine under Python, and Python over the engine, at each stage of their work."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
from jupyterlab_liquer import Result, command, evaluate, first_command
from relay_trials import engine, failure, frame_of, scratch_files, wait_until

ROWS = 2_000_000
ENDLESS = "sql select sum(hash(range)) as n from range(1000000000000)"
small, large = frame_of(3), frame_of(ROWS)


@command
def doubled(df):
    return df.assign(n=df.n * 2)


@command
def fatal(df, then: str):
    node = engine()
    node.kill()
    wait_until(lambda: not node.is_running(), "The engine was not reaped")
    return evaluate("var small") if then == "query" else large


@first_command
def nested():
    return evaluate("var small | fatal table")


@command
def read_too_late(table: Result):
    engine().kill()
    return table.to_pandas()


@first_command
def stuck():
    print("ready", flush=True)
    time.sleep(600)


def killed_when(condition, work):
    """Run `work`, and kill the engine as soon as `condition` holds."""
    node = engine()

    def kill():
        wait_until(condition, "The moment for the kill never came")
        node.kill()

    killer = threading.Thread(target=kill)
    killer.start()
    try:
        return work()
    finally:
        killer.join()


def mid_query(seconds):
    """Kill it once it has computed for this long."""
    node = engine()
    moment = node.cpu_times().user + seconds
    killed_when(lambda: node.cpu_times().user > moment, lambda: evaluate(ENDLESS).count())


def mid_transfer(work):
    before = set(scratch_files())
    killed_when(lambda: set(scratch_files()) - before, work)


def from_engine():
    result = evaluate(f"sql select range as n, md5(range::text) as m from range({ROWS})")
    mid_transfer(result.to_pandas)


STAGES = {
    "in a query": lambda turn: mid_query(0.3 + 0.3 * turn),
    "while a frame goes to it": lambda _: mid_transfer(lambda: evaluate("var large").count()),
    "while a frame comes from it": lambda _: from_engine(),
    "in a command that returns a frame": lambda _: evaluate("var small | fatal table"),
    "in a command that then makes a query": lambda _: evaluate("var small | fatal query"),
    "in a command inside a command": lambda _: evaluate("nested"),
    "before a command reads its input": lambda _: evaluate("var small | read_too_late"),
}


def check_engine():
    assert evaluate("var small | doubled").to_pandas().n.tolist() == [0, 2, 4]
    assert len(os.listdir("temp")) == 1, f"Scratch folders have piled up: {os.listdir('temp')}"


def kill_engines():
    check_engine()
    descriptors = psutil.Process().num_fds()
    for stage, work in STAGES.items():
        for turn in range(2):
            earlier = evaluate("var small")
            message = failure(lambda: work(turn))  # noqa: B023
            assert "engine stopped" in message, f"{stage}: {message}"
            check_engine()
            # The new engine has a result with the same handle, which must not be taken for it.
            assert "Run its query again" in failure(earlier.to_pandas)
        print(f"✓ The engine is killed {stage}")
    assert evaluate("var large").to_pandas().equals(large)
    wait_until(lambda: psutil.Process().num_fds() <= descriptors, "Descriptors have leaked")
    wait_until(lambda: threading.active_count() == 3, "Threads have leaked")


def be_killed(stage):
    evaluate("var small").count()
    if stage == "in a command":
        evaluate("stuck")
    if stage == "with a forked child" and os.fork() == 0:
        # It keeps the engine's pipes open until the trial closes this one.
        sys.stdin.read()
        os._exit(0)
    print("ready", flush=True)
    while stage == "in a transfer":
        large.loc[0, "n"] += 1
        evaluate("var large").to_pandas()
    while stage == "in a conversion":
        Path("big.csv").touch()
        evaluate("from big.csv")
    if stage == "in a query":
        evaluate(ENDLESS).to_pandas()
    time.sleep(600)


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def kill_python(stage):
    own = os.listdir("temp")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-B", __file__, stage], **pipes) as python:
        try:
            assert python.stdout.readline() == b"ready\n"
            children = psutil.Process(python.pid).children()
            (node,) = [child for child in children if "relay" in child.cmdline()]
            time.sleep(0.4)
        finally:
            python.kill()
        wait_until(lambda: has_ended(node), f"The engine outlived Python, {stage}")
    assert os.listdir("temp") == own, f"Scratch files were left, {stage}"
    assert not list(Path("cache").glob("tables/*.draft")), f"A draft was left, {stage}"
    print(f"✓ Python is killed {stage}")


if len(sys.argv) > 1:
    be_killed(sys.argv[1])
else:
    kill_engines()
    Path("big.csv").write_text("n,note\n" + f"1,{'x' * 20}\n" * ROWS)
    for stage in ["at rest", "in a query", "in a command", "in a transfer", "in a conversion"]:
        kill_python(stage)
    kill_python("with a forked child")
