"""Where Node and the engine are."""

import shutil
from pathlib import Path


def engine_command() -> list[str]:
    """The `liquer` command, to which a subcommand is added."""
    script = Path(__file__).resolve().parents[2] / "bin" / "liquer.js"
    return [shutil.which("node") or "node", str(script)]
