"""What a person should look at in sheets and Mengenberechnungen. It reaches auditors through `flags_in`."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from contracts.aufmass.models import Messung, Rechenzeile
from contracts.aufmass.rechenkern import Kind
from contracts.aufmass.stations import station
from contracts.mengen.evidence import only_evidence
from contracts.mengen.models import Nachweis
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.models import Vertrag
from foundation.web.notices import Flag


class _Stretch(NamedTuple):
    oz: str
    start: Decimal
    end: Decimal
    line: Messung


def _stretches(lines: QuerySet[Messung]) -> Iterator[_Stretch]:
    """A deduction lies within another line by design."""
    located = lines.filter(von__isnull=False).exclude(anzahl__lte=0)
    for line in located.select_related("blatt", "position").defer("position__langtext"):
        if line.position and line.von is not None and line.bis is not None and line.von != line.bis:
            yield _Stretch(line.position.oz, min(line.von, line.bis), max(line.von, line.bis), line)


def _overlaps(stretches: Iterable[_Stretch], own: int | None = None) -> Iterator[Flag]:
    """No. 2.9: each line is set against the first that it overlaps; with `own`, only that sheet's pairs."""
    running: list[_Stretch] = []
    for this in sorted(stretches, key=lambda s: (s.oz, s.start, s.line.pk)):
        running = [s for s in running if s.oz == this.oz and s.end > this.start]
        pairs = (s for s in running if own in (None, this.line.blatt_id, s.line.blatt_id))
        if other := next(pairs, None):
            text = (
                f"OZ {this.oz}: {other.line} und {this.line} erfassen beide den Bereich {station(this.start)} "
                f"bis {station(min(this.end, other.end))}. Bitte ein Doppelaufmaß ausschließen."
            )
            shown = other if this.line.blatt_id == own else this
            yield Flag("Überschneidung", text, shown.line.blatt.get_absolute_url())
        running.append(this)


def _reserved(lines: QuerySet[Messung]) -> Iterator[Flag]:
    unassigned = lines.filter(position=None, prozent=None, zuordnung=None)
    for line in unassigned.exclude(blatt__aufmassblatt__aus_datei=True).select_related("blatt"):
        text = f"{line} hat keine OZ und wird erst gebucht, wenn ein beauftragter Nachtrag sie abdeckt."
        yield Flag("Unter Vorbehalt", text, line.blatt.get_absolute_url())


def _measured_by_hand(others: QuerySet[Messung]) -> Iterator[Flag]:
    """No. 2.9: a file has no stations that could show that it repeats a joint measurement."""
    typed = others.filter(blatt__aufmassblatt__aus_datei=False)
    if ozs := sorted(set(typed.values_list("position__oz", flat=True))):
        text = (
            f"{naming('Auch auf einem gemeinsamen Aufmaßblatt steht OZ', ozs)} Wiederholt die Datei diese Maße, "
            "zählen sie doppelt: Dann dieses Blatt verwerfen und bei der Prüfung „Blatt/Zeile“ angeben."
        )
        yield Flag("Schon aufgemessen", text)


def of_lines(lines: Iterable[Rechenzeile]) -> Iterator[Flag]:
    for line in lines:
        place, url = f"{line.berechnung}, Zeile {line.nr}", line.berechnung.get_absolute_url()
        if line.fremd:
            text = (
                f"{place} rechnet mit {line.fremd}. Das steht nicht im unterzeichneten Blatt (V 450 Nr. 6.1)."
            )
            yield Flag("Zahl ohne Quelle", text, url)
        if line.art == Kind.ESTIMATED and line.menge is not None:
            yield Flag("Schätzmenge", f"{place} ist nur geschätzt.", url)


def of_sheet(blatt: Nachweis) -> Iterator[Flag]:
    if blatt.status == Nachweis.Status.VERWORFEN:
        return
    own = blatt.messungen.valid()
    others = Messung.objects.in_force().filter(position__in=own.values("position"))
    others = others.exclude(blatt__in=[blatt.pk, blatt.ersetzt_id or 0]).exclude(ersatz__blatt=blatt)
    yield from _overlaps([*_stretches(own), *_stretches(others)], blatt.pk)
    yield from _reserved(own)
    if getattr(blatt, "aus_datei", False) and not blatt.is_signed:
        yield from _measured_by_hand(others)
    evidence = own.exclude(position=None).exclude(position__abrechnungsart__in=blatt.ABRECHNUNGSARTEN)
    yield from only_evidence(evidence.values_list("position__oz", flat=True))


def of_vertrag(vertrag: Vertrag) -> Iterator[Flag]:
    lines = Messung.objects.in_force().filter(blatt__vertrag=vertrag)
    yield from _overlaps(_stretches(lines))
    yield from _reserved(lines)
    confirmed = vertrag.berechnungen.current().filter(status="bestaetigt")
    marked = Rechenzeile.objects.filter(~Q(fremd="") | Q(art=Kind.ESTIMATED), berechnung__in=confirmed)
    yield from of_lines(marked.filter(Q(quelle=None) | Q(quelle__in=lines)).select_related("berechnung"))
