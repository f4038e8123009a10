"""Teaches papermill to write a TypeScript cell of parameters."""

from __future__ import annotations

import json
import re
from typing import Any

from papermill.engines import NBClientEngine
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

# One line of a parameters cell, such as `const limit: number = 10; // Rows to keep`.
_DECLARATION = re.compile(
    r"^(?:const|let|var)\s+(?P<name>[\w$]+)\s*(?::\s*(?P<type>[^=\n]+?))?\s*=\s*(?P<default>.*?);?(?:\s+//\s*(?P<help>.*))?$",
    re.MULTILINE,
)
_MAX_SAFE_INTEGER = 2**53 - 1


class TypeScriptTranslator(Translator):
    """Writes Python values as TypeScript literals, and reads a parameters cell's defaults."""

    @classmethod
    def translate_escaped_str(cls, value: Any) -> str:
        return json.dumps(str(value))

    @classmethod
    def translate_none(cls, value: None) -> str:
        return "null"

    @classmethod
    def translate_int(cls, value: int) -> str:
        return f"{value}n" if abs(value) > _MAX_SAFE_INTEGER else str(value)

    @classmethod
    def translate_float(cls, value: float) -> str:
        # Python's JSON spells NaN and Infinity as JavaScript does.
        return json.dumps(value)

    @classmethod
    def translate_list(cls, value: list[Any]) -> str:
        return f"[{', '.join(map(cls.translate, value))}]"

    @classmethod
    def translate_dict(cls, value: dict[Any, Any]) -> str:
        members = (f"{cls.translate_escaped_str(key)}: {cls.translate(item)}" for key, item in value.items())
        return f"{{{', '.join(members)}}}"

    @classmethod
    def comment(cls, text: str) -> str:
        return f"// {text}".strip()

    @classmethod
    def assign(cls, name: str, value: str) -> str:
        if not name.replace("$", "_").isidentifier():
            raise ValueError(f'"{name}" cannot name a TypeScript variable')
        # A new declaration, since the default may be a `const`, or of another type.
        return f"let {name} = {value};"

    @classmethod
    def inspect(cls, parameters_cell: Any) -> list[Parameter]:
        return [
            Parameter(found["name"], found["type"] or "None", found["default"], found["help"] or "")
            for found in _DECLARATION.finditer(parameters_cell["source"])
        ]


class Engine(NBClientEngine):
    """Does nothing new. It exists so that papermill imports this module.

    papermill has no entry point for translators, but it imports every engine when it starts.
    """


# Registered by the kernel's name, not the language, so other TypeScript kernels are unaffected.
papermill_translators.register("liquer", TypeScriptTranslator)
