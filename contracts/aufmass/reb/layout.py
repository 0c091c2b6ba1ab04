"""How an OZ divides into levels, position and index, as DA11 and X31 must state it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

from foundation.errors import Refusal


@dataclass(frozen=True)
class Parts:
    levels: tuple[str, ...]
    position: str
    index: str


def split_all(keys: Iterable[str]) -> dict[str, Parts]:
    """A last part of one character is an index if it is a letter, or lies deeper than the other positions."""
    split = {oz: oz.split(".") for oz in keys}
    depth = max((len(parts) for parts in split.values() if len(parts[-1]) > 1), default=0)
    result = {}
    for oz, parts in split.items():
        if not all(part and part.isprintable() and part == part.strip() for part in parts):
            raise Refusal(f"Die OZ „{oz}“ lässt sich nicht in Stufen und Position teilen.")
        index = ""
        if len(parts) > 1 and len(parts[-1]) == 1:
            deeper = len(parts) > depth if depth else len(parts[-2]) > 2
            index = parts.pop() if deeper or not parts[-1].isdigit() else ""
        result[oz] = Parts(tuple(parts[:-1]), parts[-1], index)
    return result


def widths(all_parts: Iterable[Parts]) -> tuple[list[int], int]:
    """The width of each level, and of the position."""
    parts = list(all_parts)
    columns = zip_longest(*(part.levels for part in parts), fillvalue="")
    return [max(map(len, column)) for column in columns], max(len(part.position) for part in parts)
