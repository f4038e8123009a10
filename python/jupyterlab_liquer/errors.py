"""Errors that IPython shows without a stack."""

import traceback
from pathlib import Path

_PACKAGE = str(Path(__file__).parent)


class LiquerError(Exception):
    """A query failed. The message names the cause and the place.

    Example:
        try:
            evaluate("from missing.csv")
        except LiquerError as error:
            print(error)
    """

    def _render_traceback_(self) -> list[str]:
        return [f"\x1b[31mLiquerError\x1b[0m: {self}"]


def hide_traceback(interrupt: KeyboardInterrupt) -> None:
    """Have IPython show this interrupt as one line, without our frames."""
    lines = ["\x1b[31mKeyboardInterrupt\x1b[0m: The query was interrupted"]
    vars(interrupt)["_render_traceback_"] = lambda: lines


def describe(error: BaseException) -> str:
    """What a user's function raised, and the last line of its own file that ran."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)
    outside = [frame for frame in frames if not frame.filename.startswith(_PACKAGE)]
    own = [frame for frame in outside if frame.filename == outside[0].filename]
    if not own or not own[-1].line:
        return text
    return f"{text}\n  at line {own[-1].lineno}, in {own[-1].name}: {own[-1].line}"
