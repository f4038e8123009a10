"""`%lq` and the other magics. The engine parses them; Python evaluates their `${…}`."""

from __future__ import annotations

import ast
import weakref
from typing import Any

from IPython.core.magic import needs_local_scope, no_var_expand

from .. import tables, values
from ..channel import Message
from ..engine import ENGINE
from ..errors import LiquerError
from ..result import Result
from ..variables import is_table
from .help import add_help

# A mark that `_ShowStatements` puts before the query of a `%lq` statement, whose result is shown. A
# `%lq` without it is on the right of an assignment.
_SHOWN = "\0"
_loaded: weakref.WeakSet[Any] = weakref.WeakSet()


class _Rendered:
    """Shows the engine's MIME bundle for a value that Python would show otherwise, such as bytes.
    """

    def __init__(self, bundle: Message) -> None:
        self._bundle = bundle

    def __repr__(self) -> str:
        return str(self._bundle.get("text/plain", ""))

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Message:
        return self._bundle


class _ShowStatements(ast.NodeTransformer):
    """Makes every `%lq` statement show its result, even in a loop, and not only a cell's last."""

    def visit_Module(self, node: ast.Module) -> ast.AST:
        self._last = node.body[-1] if node.body else None
        return self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        match node.value:
            case ast.Call(
                ast.Attribute(attr="run_line_magic"),
                [ast.Constant("lq"), ast.Constant(str(text)) as line],
            ):
                line.value = _SHOWN + text
                if node is not self._last:
                    # IPython makes `display` a builtin, but a notebook may use the name.
                    display = ast.parse(
                        "__import__('IPython.display').display.display", mode="eval"
                    ).body
                    for part in ast.walk(display):
                        ast.copy_location(part, node)
                    node.value = ast.copy_location(ast.Call(display, [node.value], []), node)
        return node


class _Magics:
    """Registers the magics with one IPython shell, and runs them."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cell = ""

    def before_cell(self, info: Any) -> None:
        self._cell = (info.raw_cell or "").strip()

    def add(self, marker: str, doc: str) -> None:
        def magic(line: str, cell: str | None = None, local_ns: Message | None = None) -> object:
            code = f"{marker} {line.removeprefix(_SHOWN)}" + ("" if cell is None else f"\n{cell}")
            return self._run(code, marker != "%lq" or line.startswith(_SHOWN), local_ns or {})

        magic.__doc__ = doc
        kind = "cell" if marker.startswith("%%") else "line"
        wrapped = no_var_expand(needs_local_scope(magic))
        self._shell.register_magic_function(wrapped, kind, marker.lstrip("%"))

    def _run(self, code: str, is_shown: bool, local_names: Message) -> object:
        expressions = ENGINE.request("expressions", {"code": code}) if "${" in code else []
        given = [self._value_of(source.strip(), local_names) for source in expressions]
        is_whole_cell = self._cell.startswith("%%lq") or (
            "\n" not in self._cell and "%lq" in self._cell
        )
        # If the magic is the cell's only output, its progress bar can be removed by clearing the
        # cell. An expression other than a name may have printed something.
        is_alone = is_whole_cell and all(source.strip().isidentifier() for source in expressions)
        outcome = ENGINE.run(
            "magic", {"code": code, "values": given, "isShown": is_shown}, is_alone
        )
        value, bundle = outcome["value"], outcome.get("bundle")
        if "name" in outcome:
            self._shell.user_ns[outcome["name"]] = value
        if bundle is None or isinstance(value, (bool, int, float, list, dict)):
            return value
        if not isinstance(value, Result):
            return _Rendered(bundle)
        value._bundle = bundle
        return value

    def _value_of(self, source: str, local_names: Message) -> object:
        """Evaluate one `${…}`. A table is sent as a variable's name, and fetched only if read."""
        try:
            # One namespace, so that a comprehension sees a function's locals.
            value = eval(source, {**self._shell.user_ns, **local_names})
            if is_table(value) and not tables.is_series(value):
                return {"$": "variable", "name": ENGINE.variables.name_of(value, source)}
            return values.encode(value)
        except Exception as error:
            kind = "" if isinstance(error, LiquerError) else f"{type(error).__name__}: "
            raise LiquerError(f"In ${{{source}}}: {kind}{error}") from error


def load_ipython_extension(shell: Any) -> None:
    """Add the magics to a shell. IPython calls this for `%load_ext jupyterlab_liquer`."""
    ENGINE.connect()
    if shell in _loaded:
        return
    _loaded.add(shell)
    magics = _Magics(shell)
    magics.add("%lq", "Run a LiQuer query, such as: %lq from sales.csv | filter shop = ${shop}")
    magics.add("%%lq", "Run the LiQuer query below. `%%lq NAME` also keeps the result.")
    magics.add(
        "%%lq_sql", "Run SQL on files and dataframes. `%%lq_sql NAME` also keeps the result."
    )
    magics.add(
        "%%lq_template",
        "A report in html or md. Each $query$ becomes its result: Sold $var sales | count$ items.",
    )
    magics.add("%lq_serve", "Serve this notebook's queries over HTTP. `--stop` ends that.")
    shell.ast_transformers.append(_ShowStatements())
    shell.events.register("pre_run_cell", magics.before_cell)
    shell.events.register("post_run_cell", lambda _: ENGINE.after_cell())
    if hasattr(shell, "kernel"):
        from .comms import Comms

        ENGINE.comms = Comms(ENGINE, shell.kernel)
        add_help(shell.kernel)
