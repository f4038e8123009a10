"""LiQuer in Python notebooks. `%load_ext jupyterlab_liquer` adds the magics.

    from jupyterlab_liquer import evaluate

    evaluate("from sales.csv | summarize total = sum(amount) by shop").to_pandas()

Queries run in a Node process, the engine, and this package only relays. `api` and `result` are the
public interface. `engine` starts the process and answers its calls, over a `channel`. `values` and
`tables` convert what is sent; `variables`, `commands` and `closures` offer Python's data and
functions to queries. `notebook` hooks into IPython, and `batch` into papermill and nbconvert.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import command, evaluate, first_command
    from .commands import Column
    from .errors import LiquerError
    from .notebook.magics import load_ipython_extension as load_ipython_extension
    from .result import Result

__all__ = ["Column", "LiquerError", "Result", "command", "evaluate", "first_command"]

# The module of each export. They are imported on first use, because the `liquer` command and the
# TypeScript kernel start through this package and must not wait for them.
_MODULE_OF = {
    "Column": "commands",
    "LiquerError": "errors",
    "Result": "result",
    "command": "api",
    "evaluate": "api",
    "first_command": "api",
    "load_ipython_extension": "notebook.magics",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        package = (import_module(".runtime", __name__).engine_folder() / "package.json").read_text()
        return import_module("json").loads(package)["version"]
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *_MODULE_OF]
