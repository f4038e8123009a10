"""Fails if the modules of a package import each other in a circle. Usage: python_imports.py FOLDER

Every import statement counts, also one inside a function or under `TYPE_CHECKING`. The
`__init__.py` that Python runs on the way to a submodule does not.
"""

import ast
import graphlib
import sys
from collections.abc import Container, Iterator
from importlib.util import resolve_name
from pathlib import Path


def imports_of(file: Path, package: str, modules: Container[str]) -> Iterator[str]:
    """The full names of the modules that a file in `package` imports."""
    for node in ast.walk(ast.parse(file.read_bytes(), file)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                # In `from a import b`, b is either a module or a name that a defines.
                submodule = f"{source}.{alias.name}"
                yield submodule if submodule in modules else source


def main(folder: Path) -> None:
    def name_of(path: Path) -> str:
        return ".".join(path.relative_to(folder.parent).with_suffix("").parts)

    files = {name_of(file).removesuffix(".__init__"): file for file in sorted(folder.rglob("*.py"))}
    if not files:
        sys.exit(f"{folder} has no Python files.")
    graph = {
        name: list(imports_of(file, name_of(file.parent), files)) for name, file in files.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        # graphlib lists each module before the one that imports it.
        sys.exit(
            "These modules import each other in a circle: " + " → ".join(reversed(error.args[1]))
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
