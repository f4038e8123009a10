"""The `liquer` command. Jupyter starts the TypeScript kernel through it too."""

import contextlib
import os
import signal
import subprocess
import sys
import sysconfig
import threading

from .runtime import engine_command


def _end_with_jupyter() -> None:
    """On Windows, JPY_PARENT_PID is a handle. Node cannot wait for it, but ends when we do."""
    if sys.platform == "win32":
        import _winapi

        with contextlib.suppress(KeyError, ValueError, OSError):
            _winapi.WaitForSingleObject(int(os.environ["JPY_PARENT_PID"]), _winapi.INFINITE)
            os._exit(1)


def main() -> None:
    command = [*engine_command(), *sys.argv[1:]]
    # So that the command finds this environment's Jupyter and Python even if it is not activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    if os.name != "nt":
        # Node takes over the process, so signals and the exit code are its own.
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl+C reaches the child too, which decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.argv[1:2] == ["kernel"]:
        threading.Thread(target=_end_with_jupyter, daemon=True).start()
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
