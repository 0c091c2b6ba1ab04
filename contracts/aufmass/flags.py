"""What a person should look at in sheets and Mengenberechnungen. It reaches auditors through `flags_in`."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from django.db.models import Q, QuerySet

from contracts.aufmass.models import Messung, Rechenzeile
from contracts.aufmass.rechenkern import Kind
from contracts.aufmass.stations import station
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.web.notices import Flag


def _stretches(lines: QuerySet[Messung]) -> QuerySet[Messung]:
    """A deduction lies within another line by design."""
    located = lines.filter(position__isnull=False, von__isnull=False, bis__isnull=False)
    return located.exclude(anzahl__lte=0).select_related("blatt", "position").defer("position__langtext")


def _overlaps(lines: Iterable[Messung], own: int | None = None) -> Iterator[Flag]:
    """No. 2.9: each line is set against the first one that it overlaps; with `own`, only that sheet's pairs."""
    spans = [(m.position_id or 0, *sorted([m.von or 0, m.bis or 0]), m.pk, m) for m in lines]
    for _, group in groupby(sorted(spans), key=lambda span: span[0]):
        running: list[tuple] = []
        for _, start, end, _, line in group:
            running = [span for span in running if span[0] > start]
            pairs = (span for span in running if own in (None, line.blatt_id, span[1].blatt_id))
            if start < end and (found := next(pairs, None)):
                reach, other = found
                text = (
                    f"OZ {line.position.oz}: {other} und {line} erfassen beide den Bereich {station(start)} "
                    f"bis {station(min(end, reach))}. Bitte ein Doppelaufmaß ausschließen."
                )
                shown = other if line.blatt_id == own else line
                yield Flag("Überschneidung", text, shown.blatt.get_absolute_url())
            running.append((end, line))


def _reserved(lines: QuerySet[Messung]) -> Iterator[Flag]:
    unassigned = lines.filter(position=None, prozent=None, zuordnung=None)
    for line in unassigned.exclude(blatt__aufmassblatt__aus_datei=True).select_related("blatt"):
        text = f"{line} hat keine OZ und wird erst gebucht, wenn ein beauftragter Nachtrag sie abdeckt."
        yield Flag("Unter Vorbehalt", text, line.blatt.get_absolute_url())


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
    evidence = own.exclude(position=None).exclude(position__abrechnungsart__in=blatt.ABRECHNUNGSARTEN)
    if ozs := sorted(set(evidence.values_list("position__oz", flat=True))):
        text = f"OZ {', '.join(ozs)} hat eine andere Abrechnungsart. Dieses Blatt bucht dafür keine Menge."
        yield Flag("Nur Beleg", text)


def of_vertrag(vertrag: Vertrag) -> Iterator[Flag]:
    lines = Messung.objects.in_force().filter(blatt__vertrag=vertrag)
    yield from _overlaps(_stretches(lines))
    yield from _reserved(lines)
    confirmed = vertrag.berechnungen.current().filter(status="bestaetigt")
    marked = Rechenzeile.objects.filter(~Q(fremd="") | Q(art=Kind.ESTIMATED), berechnung__in=confirmed)
    yield from of_lines(marked.filter(Q(quelle=None) | Q(quelle__in=lines)).select_related("berechnung"))
