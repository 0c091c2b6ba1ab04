"""The journal of a Prüfakte. Each line is exactly the text whose SHA-256 the next line names."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field

import msgspec

from billing.revision.verification.manifest import ChainEnd


@dataclass(frozen=True)
class _Line:
    akte: str
    number: int
    previous: str
    data: str


@dataclass(frozen=True)
class _Details:
    action: object = None
    content_hash: object = None


@dataclass
class CheckedChain:
    problems: list[str] = field(default_factory=list)
    approved: set[str] = field(default_factory=set)
    """The checksums of the invoices that the journal records as approved."""


def check_chain(lines: Iterable[bytes], end: ChainEnd) -> CheckedChain:
    checked, number, head = CheckedChain(), 0, ""
    for text in lines:
        try:
            line = msgspec.json.decode(text, type=_Line)
            details = msgspec.json.decode(line.data, type=_Details)
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            checked.problems.append(f"Journal, Eintrag {number + 1}: Er ist nicht lesbar.")
            return checked
        if (line.akte, line.number) != (end.akte, number + 1):
            checked.problems.append(f"Journal, Eintrag {number + 1}: Er fehlt.")
        elif line.previous != head:
            checked.problems.append(f"Journal, Eintrag {number}: Der Inhalt wurde nachträglich verändert.")
        if details.action == "approve":
            checked.approved.add(str(details.content_hash))
        number, head = line.number, hashlib.sha256(text.removesuffix(b"\n")).hexdigest()
    if (number, head) != (end.length, end.head):
        checked.problems.append(
            f"Journal, Eintrag {end.length}: Das Ende der Kette fehlt oder wurde verändert."
        )
    return checked
