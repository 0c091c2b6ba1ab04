"""Sets a file that is sent again against the lines already taken, by address and content."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from contracts.aufmass.rechenkern import Edition, Line, LineResult, preview
from foundation.german import typed


@dataclass(frozen=True)
class Change:
    before: LineResult
    after: LineResult


@dataclass(frozen=True)
class Comparison:
    new: tuple[Line, ...]
    unchanged: tuple[Line, ...]
    changed: tuple[Change, ...]
    """The same address with other content."""
    affected: tuple[Change, ...]
    """The same content with another result, because a line that it refers to has changed."""
    missing: tuple[Line, ...]
    """Taken earlier, and not in this file."""


def fingerprint(line: Line) -> str:
    """A hash of the content, without the address. Blanks and a factor's trailing zeros do not count."""
    text, expression = " ".join(line.text.split()), "".join(line.expression.split())
    content = [line.oz, str(line.kind), line.group, text, typed(line.factor), expression]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _keyed(results: Iterable[LineResult]) -> Iterator[tuple[tuple[str, int], LineResult]]:
    """Lines without an address are told apart by OZ and kind, in their order."""
    counts: Counter[str] = Counter()
    for result in results:
        name = result.line.address or f"{result.line.oz} {result.line.kind}"
        counts[name] += 1
        yield (name, counts[name]), result


def compare(before: Iterable[Line], after: Iterable[Line], edition: str = Edition.REB_2009) -> Comparison:
    earlier = preview(before, edition).results
    known: dict[str, Decimal] = {r.line.address: r.stored for r in earlier if r.stored is not None}
    left = dict(_keyed(earlier))
    new, unchanged, changed, affected = [], [], [], []
    for key, result in _keyed(preview(after, edition, known).results):
        old = left.pop(key, None)
        if old is None:
            new.append(result.line)
        elif fingerprint(old.line) != fingerprint(result.line):
            changed.append(Change(old, result))
        elif old.value != result.value:
            affected.append(Change(old, result))
        else:
            unchanged.append(result.line)
    missing = tuple(result.line for result in left.values())
    return Comparison(tuple(new), tuple(unchanged), tuple(changed), tuple(affected), missing)
