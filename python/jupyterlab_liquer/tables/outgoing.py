"""A table on its way to the engine."""

from __future__ import annotations

import hashlib
import io
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from ..channel import Message
from ..errors import LiquerError
from .traits import NO_TRAIT, Traits


class Digest(io.RawIOBase):
    """A file that keeps only a digest of what is written to it."""

    def __init__(self) -> None:
        self.hash = hashlib.sha1(usedforsecurity=False)

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.hash.update(data)
        return memoryview(data).nbytes


class Outgoing(ABC):
    """A table prepared for sending.

    The file's columns are named c0, c1… (`keys`), because Parquet readers change some names. The
    real `names` go in the message.
    """

    def __init__(self, names: list[str]) -> None:
        if not names:
            raise LiquerError("A dataframe needs at least one column")
        self.names = names
        self.keys = [f"c{index}" for index in range(len(names))]
        self.traits: Traits = {}
        self.warnings: list[str] = []
        self.findings: list[Message] = []

    def version(self) -> str:
        """A digest of the names, types and values."""
        digest = Digest()
        digest.write(repr([self.names, self._orders()]).encode())
        self.hash_into(digest)
        return digest.hash.hexdigest()

    def send(self, file: str) -> Message:
        """Write the file, and return the message that describes it: the engine's `SentTable`."""
        try:
            self.write(file)
        except Exception as error:
            # Polars gives the system's errors a class of its own.
            if not (isinstance(error, OSError) or "(os error " in str(error)):
                raise
            folder = Path(file).parent.parent
            raise LiquerError(
                f"Cannot pass the table to the engine through {folder}: {error}"
            ) from None
        return {
            "$": "table",
            "file": file,
            "names": self.names,
            "orders": self._orders(),
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def _orders(self) -> list[list[str] | None]:
        """For each column, its categories if they are ordered texts, and otherwise None."""
        traits = [self.traits.get(name, NO_TRAIT) for name in self.names]
        return [
            trait.categories
            if trait.is_ordered
            and trait.categories
            and all(isinstance(each, str) for each in trait.categories)
            else None
            for trait in traits
        ]

    def warn_read_as_text(self, name: str) -> None:
        self._warn(
            "python-mixed-types", name, "holds mixed or unknown types, so it is read as text."
        )

    def warn_nanoseconds_cut(self, name: str) -> None:
        self._warn("python-nanoseconds", name, "has nanoseconds, which are cut to microseconds.")

    def _warn(self, code: str, column: str, what: str) -> None:
        self.warnings.append(f'Column "{column}" {what}')
        self.findings.append({"code": code, "column": column})

    @abstractmethod
    def hash_into(self, digest: Digest) -> None:
        """Write all of the values and types, in any form."""

    @abstractmethod
    def write(self, file: str) -> None:
        """Write the file that the engine reads."""
