"""Reads a DA11 or X31 file and recomputes it with the engine of the Mengenberechnung."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from contracts.aufmass.reb import da11, x31
from contracts.aufmass.reb.record import Content
from contracts.aufmass.reb.translation import MAX_PROBLEMS, Entry, translate
from contracts.aufmass.rechenkern import Computation, Edition, Fault, Kind, Line, preview
from foundation.errors import Problem, ReadError
from foundation.files.limits import check_size
from foundation.german import number, typed
from foundation.money import round_quantity

_QUANTITY = re.compile(r"[-+]?[0-9]{1,12}(\.[0-9]{0,12})?")


@dataclass(frozen=True)
class RebFile:
    format: str
    edition: Edition
    title: str
    entries: tuple[Entry, ...]
    computation: Computation
    """Its results stand in the order of the entries."""
    notes: tuple[str, ...]
    """What the preview should tell the user, in German."""

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(entry.line for entry in self.entries)

    @property
    def quantities(self) -> dict[str, Decimal]:
        return self.computation.quantities


def is_reb(data: bytes) -> bool:
    """Whether the file sets out to be DA11 or X31. It may still be faulty."""
    return da11.looks_like(data) or x31.looks_like(data)


def read_reb(data: bytes, known: Mapping[str, Decimal] | None = None) -> RebFile:
    """`known` holds the addresses of earlier files that this one may refer to."""
    check_size(data)
    if not is_reb(data):
        raise ReadError.at("", "Die Datei ist weder eine DA11- noch eine X31-Datei.")
    content = da11.read(data) if da11.looks_like(data) else x31.read(data)
    entries = translate(content.rows)
    stated = _stated(content)
    entries += _without_rows(stated, entries)
    if not entries:
        raise ReadError.at("", "Die Datei enthält keine Aufmaßzeile.")
    for entry in entries:
        if not entry.line.oz and entry.line.kind not in (Kind.TEXT, Kind.HELPER):
            raise ReadError.at(entry.place, "Die Ordnungszahl fehlt.")
    computation = preview((entry.line for entry in entries), content.edition, known)
    if computation.faults:
        raise ReadError(_problem(entries[fault.index], fault) for fault in computation.faults[:MAX_PROBLEMS])
    notes = content.notes + [
        f"OZ {oz}: Die Datei nennt die Menge {number(quantity, 3)}, die Ansätze ergeben {number(ours, 3)}."
        for oz, quantity in stated.items()
        if (ours := computation.quantities.get(oz, Decimal(0))) != round_quantity(quantity)
    ]
    return RebFile(content.format, content.edition, content.title, tuple(entries), computation, tuple(notes))


def _stated(content: Content) -> dict[str, Decimal]:
    for oz, text in content.stated.items():
        if not _QUANTITY.fullmatch(text):
            raise ReadError.at(f"OZ {oz}", f"Die Menge „{text[:40]}“ ist keine Zahl.")
    return {oz: Decimal(text) for oz, text in content.stated.items()}


def _without_rows(stated: dict[str, Decimal], entries: list[Entry]) -> Iterator[Entry]:
    """An X31 may give a position's quantity alone."""
    computed = {entry.line.oz for entry in entries if entry.line.kind != Kind.TEXT}
    for oz, quantity in stated.items():
        if quantity and oz not in computed:
            doubt = "Die Datei nennt nur die Menge, ohne Rechenansatz."
            yield Entry(Line(oz, expression=typed(quantity)), (), f"OZ {oz}", unsure=doubt)


def _problem(entry: Entry, fault: Fault) -> Problem:
    place = f"{entry.place} ({fault.address})" if fault.address else entry.place
    if fault.position:
        place += f", Stelle {fault.position} von „{entry.line.expression[:80]}“"
    return Problem(place, fault.cause)
