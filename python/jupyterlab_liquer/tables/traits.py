"""What a column's type says in Python and the engine cannot store, such as its categories.

A trait is recorded when a table is sent, and applied to a result's column of the same name.
"""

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
