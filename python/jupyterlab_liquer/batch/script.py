"""`nbconvert --to script` for TypeScript notebooks."""

from __future__ import annotations

from typing import Any

from nbconvert.exporters import TemplateExporter


class ScriptExporter(TemplateExporter):
    """Starts each cell with `// %%`, so that `liquer run` can run the cells one by one.

    As a single module they could fail: a cell may declare a name again, or be a magic.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"file_extension": ".ts", "template_name": "script", "template_file": "script.j2", **options})

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[str, Any]:
        # nbconvert sends every TypeScript notebook here, whichever kernel it is for.
        if nb.metadata.get("kernelspec", {}).get("name") != "liquer":
            return super().from_notebook_node(nb, resources, **options)
        notebook, resources = super(TemplateExporter, self).from_notebook_node(nb, resources, **options)
        cells = (_text_of(cell) for cell in notebook.cells if cell.source.strip())
        return "\n".join(["#!/usr/bin/env -S liquer run\n", *cells]), resources


def _text_of(cell: Any) -> str:
    if cell.cell_type == "code":
        return f"// %%\n{cell.source.rstrip()}\n"
    # Indented, so that no line of it can pass for the start of a cell.
    lines = (f"//  {line}".rstrip() for line in cell.source.splitlines())
    return "\n".join([f"// %% [{cell.cell_type}]", *lines, ""])
