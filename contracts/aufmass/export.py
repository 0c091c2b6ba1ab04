"""The Mengenbuch as lines after REB-VB 23.003, with their formulas where these stand on their own."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from django.utils import timezone

from contracts.aufmass import working
from contracts.aufmass.models import Rechenzeile
from contracts.aufmass.reb import write_da11, write_x31
from contracts.aufmass.rechenkern import Kind, Line, compute
from contracts.aufmass.rechenkern.syntax import parse, references
from contracts.mengen import ledger
from contracts.mengen.models import Buchung
from contracts.vertrag.exports import Export
from contracts.vertrag.models import Vertrag
from foundation import german

_ROUNDING = Decimal("0.001")


def _title(vertrag: Vertrag) -> str:
    return f"Stoffpreis-Mengenbuch {vertrag.behoerde_id}-{vertrag.pk}"


def is_own(vertrag: Vertrag, title: str) -> bool:
    return title == _title(vertrag)


def _as_number(oz: str, text: str, menge: Decimal) -> Line:
    return Line(oz, text=text, factor=Decimal(-1 if menge < 0 else 1), expression=german.typed(abs(menge)))


def _line(row: Buchung, source: Rechenzeile | None) -> Line:
    oz, text = row.position.oz, f"{row.nachweis}, {row.text}".rstrip(", ")
    if source and source.ergebnis is not None and abs(source.ergebnis - row.menge) <= _ROUNDING:
        line = source.checked()
        if not any(references(parse(line.expression))):
            kind = Kind.ESTIMATED if line.kind == Kind.ESTIMATED else Kind.NORMAL
            return replace(line, oz=oz, address="", kind=kind, text=text, group="")
    return _as_number(oz, text, row.menge)


def _lines(vertrag: Vertrag) -> Iterator[Line]:
    sources = {line.key: line for line in working.posted(vertrag.pk).select_related("position", "quelle")}
    rows = ledger.standing(
        vertrag.buchungen.select_related("position", "nachweis").defer("position__langtext")
    )
    rows = rows.order_by("position__sort_key", "position_id", "pk")
    for oz, group in groupby(rows, key=lambda row: row.position.oz):
        booked = list(group)
        lines = [_line(row, sources.get(row.zeile)) for row in booked]
        yield from lines
        if rest := sum(row.menge for row in booked) - compute(lines).quantities[oz]:
            yield _as_number(oz, "Rundung", rest)


def as_da11(vertrag: Vertrag) -> bytes:
    return write_da11(_lines(vertrag), title=_title(vertrag))


def as_x31(vertrag: Vertrag) -> bytes:
    return write_x31(_lines(vertrag), title=_title(vertrag), day=timezone.localdate())


def _file(suffix: str, name: str, write: Callable[[Vertrag], bytes], content_type: str) -> Export:
    def make(vertrag: Vertrag) -> tuple[str, bytes]:
        return f"{vertrag.nummer} Mengen.{suffix}", write(vertrag)

    return Export(f"mengen.{suffix}", f"Mengenbuch als {name}", make, content_type)


FILES = {
    "d11": _file("d11", "DA11", as_da11, "application/octet-stream"),
    "x31": _file("x31", "X31", as_x31, "application/xml"),
}
