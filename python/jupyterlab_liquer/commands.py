"""A Python function as a command: what its signature says, and how it is called."""

from __future__ import annotations

import asyncio
import datetime
import decimal
import enum
import inspect
import pathlib
import types
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from . import tables
from .channel import Message
from .errors import LiquerError
from .result import Result

Column = Annotated[str, "column"]
"""Annotates a command's argument that names a column of its input, so that editors offer those.

Example:
    @command
    def largest(df, column: Column):
        return df[column].max()
"""

# The engine's argument type for each annotation. Any other annotation is "any".
_TYPES: dict[object, str] = {
    str: "str",
    bool: "bool",
    int: "int",
    float: "float",
    decimal.Decimal: "str",
    datetime.date: "date",
    datetime.datetime: "date",
    pathlib.Path: "path",
    Column: "column",
}


def _annotation_of(parameter: inspect.Parameter, function: Callable[..., Any]) -> Any:
    """The annotation without its `| None`, or else the type of the default."""
    annotation = parameter.annotation
    if isinstance(annotation, str):
        try:
            annotation = eval(annotation, getattr(inspect.unwrap(function), "__globals__", {}))
        except Exception as error:
            raise LiquerError(
                f'Cannot read the annotation of "{parameter.name}": {error}'
            ) from None
    if annotation is parameter.empty:
        has_type = parameter.default is not None and parameter.default is not parameter.empty
        return type(parameter.default) if has_type else Any
    if get_origin(annotation) in (Union, types.UnionType):
        others = [member for member in get_args(annotation) if member is not type(None)]
        if len(others) == 1:
            return others[0]
        return float if set(others) == {int, float} else Any
    return annotation


def _choices_of(annotation: Any) -> dict[str, object]:
    if get_origin(annotation) is Literal:
        return {str(choice): choice for choice in get_args(annotation)}
    if isinstance(annotation, enum.EnumMeta):
        return dict(annotation.__members__)
    return {}


def _library_of(annotation: Any) -> str | None:
    """The library whose table the annotation asks for."""
    if annotation is Result:
        return "liquer"
    return tables.library_of(annotation) if isinstance(annotation, type) else None


def _describe(parameter: inspect.Parameter, annotation: Any) -> Message:
    """A parameter as the engine's `ArgumentSpec`."""
    is_rest = parameter.kind is parameter.VAR_POSITIONAL
    spec: Message = {
        "name": parameter.name,
        "type": "dataframe" if _library_of(annotation) else _TYPES.get(annotation, "any"),
        "optional": is_rest or parameter.default is not parameter.empty,
        "multiple": is_rest,
    }
    if choices := _choices_of(annotation):
        spec |= {"type": "str", "choices": list(choices)}
    default = parameter.default
    if type(default) in (str, bool) or (type(default) in (int, float) and abs(default) < 2**53):
        spec["default"] = default
    return spec


def _convert(value: Any, annotation: Any) -> Any:
    """A decoded value as the type that its parameter's annotation asks for."""
    if isinstance(value, Result) and value.columns:
        library = _library_of(annotation) or tables.default_library()
        if library == "liquer":
            return value
        if library == "polars":
            frame = value.to_polars()
            return frame.lazy() if getattr(annotation, "__name__", "") == "LazyFrame" else frame
        return value.to_pandas() if library == "pandas" else value.to_arrow()
    if choices := _choices_of(annotation):
        return choices[str(value)]
    if isinstance(value, datetime.datetime):
        return value.date() if annotation is datetime.date else value
    is_built_from_text = annotation in (decimal.Decimal, pathlib.Path) and isinstance(value, str)
    is_int_for_float = annotation is float and type(value) is int
    return annotation(value) if is_built_from_text or is_int_for_float else value


class Command:
    """A user's function, with the `description` under which the engine registers it."""

    def __init__(self, function: Callable[..., Any], is_first: bool, options: Message) -> None:
        if not callable(function):
            raise LiquerError('A command must be a function. To name it, write name="…".')
        self.function = function
        name = options["name"] or getattr(function, "__name__", "")
        self.key = f"{options['ns']}/{name}"
        parameters = inspect.signature(function).parameters.values()
        self._parameters = [
            (parameter, _annotation_of(parameter, function))
            for parameter in parameters
            if parameter.kind is not parameter.VAR_KEYWORD
        ]
        kinds = [parameter.kind for parameter, _ in self._parameters]
        rest = inspect.Parameter.VAR_POSITIONAL
        if not is_first and (not kinds or kinds[0] is rest):
            raise LiquerError(
                f"{name} needs a parameter for its input. To start a query with it, use first_command."
            )
        # A query cannot give the parameters after *args, so they keep their defaults.
        for parameter, _ in self._parameters[kinds.index(rest) + 1 :] if rest in kinds else []:
            if parameter.default is parameter.empty:
                raise LiquerError(
                    f'"{parameter.name}" follows a * parameter, so it needs a default'
                )
            self._parameters.pop()

        known = {**options, "name": name, "doc": inspect.getdoc(function)}
        if not is_first and _library_of(self._parameters[0][1]):
            known["input"] = "dataframe"
        self.description: Message = {
            "key": self.key,
            "first": is_first,
            "options": {key: value for key, value in known.items() if value},
            "arguments": [_describe(*pair) for pair in self._parameters[0 if is_first else 1 :]],
        }

    def call(self, given: list[list[Any]]) -> object:
        """Each item of `given` holds one value, or none for an argument that was left out."""
        positional, named = [], {}
        for index, (parameter, annotation) in enumerate(self._parameters):
            if parameter.kind is parameter.VAR_POSITIONAL:
                positional += [_convert(value, annotation) for (value,) in given[index:]]
                break
            value = _convert(given[index][0], annotation) if given[index] else parameter.default
            if parameter.kind is parameter.KEYWORD_ONLY:
                named[parameter.name] = value
            else:
                positional.append(value)
        returned = self.function(*positional, **named)
        if not inspect.iscoroutine(returned):
            return returned
        # This thread's event loop is the kernel's, and is blocked by the query. So use another.
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(asyncio.run, returned).result()
