"""What the engine has no type for. It is put back on a result's column of the same name."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Trait:
    #: The column's type in the library that it came from.
    dtype: Any
    is_categorical: bool = False
    #: None where any value may occur.
    categories: list[Any] | None = None
    is_ordered: bool = False


Traits = dict[str, Trait]
NO_TRAIT = Trait(None)

#: The units of a duration, by how many make a second.
UNITS = {1: "s", 10**3: "ms", 10**6: "us", 10**9: "ns"}
