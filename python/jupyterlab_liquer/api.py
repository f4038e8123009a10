"""Running queries, and making commands of functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, overload

from .commands import Command
from .engine import ENGINE

Function = TypeVar("Function", bound=Callable[..., Any])


def evaluate(query: str) -> Any:
    """Run a query. A table, a chart or markup is a lazy `Result`; other values are Python's own."""
    if not isinstance(query, str):
        raise TypeError(f"evaluate takes the text of a query, not {type(query).__name__}")
    return ENGINE.run("evaluate", {"query": query})["value"]


class _Decorator:
    def __init__(self, is_first: bool, doc: str) -> None:
        self._is_first = is_first
        self.__doc__ = doc

    @overload
    def __call__(
        self,
        function: Function,
        /,
        *,
        name: str = ...,
        ns: str = ...,
        label: str = ...,
        volatile: bool = ...,
    ) -> Function: ...

    @overload
    def __call__(
        self, /, *, name: str = ..., ns: str = ..., label: str = ..., volatile: bool = ...
    ) -> Callable[[Function], Function]: ...

    def __call__(
        self,
        function: Any = None,
        /,
        *,
        name: str = "",
        ns: str = "root",
        label: str = "",
        volatile: bool = False,
    ) -> Any:
        def register(given: Function) -> Function:
            options = {"name": name, "ns": ns, "label": label, "volatile": volatile}
            ENGINE.register(Command(given, self._is_first, options))
            return given

        return register if function is None else register(function)


command = _Decorator(
    False,
    """Make a function a command. Its first parameter gets the result of the step before it.

    A table arrives as pandas, or as that parameter's annotation asks. The other annotations
    convert and check the query's arguments. With `volatile=True`, its result is never cached.
    """,
)
first_command = _Decorator(True, "Like `command`, for a function that starts a query.")
