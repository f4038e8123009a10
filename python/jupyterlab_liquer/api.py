"""Running queries, and making commands of functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, overload

from .commands import Command
from .engine import ENGINE

Function = TypeVar("Function", bound=Callable[..., Any])


def evaluate(query: str) -> Any:
    """Run a query, with or without IPython.

    A table, a chart or markup comes back as a lazy `Result`, and any other value as Python's own.
    `var NAME` in the query reads a global of the notebook or script. Warnings are printed to
    standard error, and a failure raises `LiquerError`.

    Example:
        big = evaluate("from sales.csv | filter amount > 100")
        big.to_pandas()
    """
    if not isinstance(query, str):
        raise TypeError(f"evaluate takes the text of a query, not {type(query).__name__}")
    return ENGINE.run("evaluate", {"query": query})["value"]


class _Decorator:
    """`command` and `first_command`: decorators that work with or without options in brackets."""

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
    convert and check the query's arguments. `name` replaces the function's name, `ns` is its
    namespace, and `label` its title. With `volatile=True`, its result is never cached.

    Example:
        @command
        def scale(df, column: Column, by: int = 2):
            return df.assign(**{column: df[column] * by})

        evaluate("from sales.csv | scale amount 3")
    """,
)
first_command = _Decorator(
    True,
    """Like `command`, for a function that starts a query, and so takes no input.

    Example:
        @first_command(name="squares")
        def make_squares(count: int = 3):
            return [n * n for n in range(count)]

        evaluate("squares 4")  # [0, 1, 4, 9]
    """,
)
