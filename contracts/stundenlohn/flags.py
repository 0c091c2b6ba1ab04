"""People and devices that are booked twice, or for more than 24 hours, in one day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q, QuerySet
from django.utils import timezone

from contracts.mengen.evidence import only_evidence
from contracts.stundenlohn.models import (
    IN_HOURS,
    REOPENED_PAPER,
    Art,
    Einwendung,
    Stundenlohnzettel,
    Stundenzeile,
)
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.money import total
from foundation.web.notices import Flag

HOURS_A_DAY = 24
S = Stundenlohnzettel.Status


def _counted(vertrag: Vertrag) -> QuerySet[Stundenlohnzettel]:
    """Over all contracts of the firm."""
    return Stundenlohnzettel.objects.submitted().filter(vertrag__firma=vertrag.firma_id)


def _hours(sheets: QuerySet[Stundenlohnzettel]) -> list[Stundenzeile]:
    """The lines of people and devices, less what signed objections struck out."""
    upheld = Einwendung.objects.filter(zettel__in=sheets.filter(status=S.UNTERZEICHNET, fristablauf=None))
    latest = {(each.zettel_id, each.durchgang, each.nr): each for each in upheld}
    lines = Stundenzeile.objects.filter(zettel__in=sheets, art__in=IN_HOURS).select_related("zettel")
    for line in lines:
        line.einwendung = latest.get((line.zettel_id, line.zettel.durchgang, line.nr))
    return sorted((line for line in lines if line.anerkannt), key=lambda line: (line.zettel_id, line.nr))


def _identity(line: Stundenzeile) -> tuple[date, str, str]:
    """A name counts in any order, case and punctuation; a device is told apart by its Kenngröße too."""
    text = line.bezeichnung if line.art == Art.ARBEIT else f"{line.bezeichnung} {line.merkmal}"
    words = "".join(c if c.isalnum() else " " for c in text.casefold()).split()
    return line.zettel.datum, line.art, "".join(sorted(words) if line.art == Art.ARBEIT else words)


def _double(lines: Iterable[Stundenzeile], vertrag_id: int, own: int | None = None) -> Iterator[Flag]:
    """Of another contract it tells neither number nor hours, since the reader may have no part in it."""
    groups = defaultdict(list)
    for line in lines:
        groups[_identity(line)].append(line)
    for group in groups.values():
        here = [line for line in group if line.zettel.vertrag_id == vertrag_id]
        if not any(own in (None, line.zettel_id) for line in here):
            continue
        who = f"„{here[0].bezeichnung}“ steht am {german.day(here[0].zettel.datum)}"
        places = [f"{line.zettel}, Zeile {line.nr}" for line in here[:5]] + ["weitere"] * (len(here) > 5)
        places += ["ein anderer Vertrag dieser Firma"] * (len(here) < len(group))
        shown = next((line for line in reversed(here) if line.zettel_id != own), here[0])
        where, url = "; ".join(places), shown.zettel.get_absolute_url()
        if len(group) > 1:
            yield Flag("Doppelt eingetragen", f"{who} mehrfach zu Buche: {where}.", url)
        if total(line.anerkannt for line in group) > HOURS_A_DAY:
            yield Flag("Über 24 Stunden", f"{who} mit mehr als 24 Stunden zu Buche: {where}.", url)


def of_sheet(zettel: Stundenlohnzettel) -> Iterator[Flag]:
    if zettel.status == S.VERWORFEN or zettel.replaced_by:
        return
    others = _counted(zettel.vertrag).filter(datum=zettel.datum).exclude(pk=zettel.ersetzt_id or 0)
    others = others.exclude(ersetzt=zettel.pk)
    sheets = Stundenlohnzettel.objects.filter(Q(pk=zettel.pk) | Q(pk__in=others))
    yield from _double(_hours(sheets), zettel.vertrag_id, zettel.pk)
    evidence = zettel.zeilen.exclude(position__abrechnungsart__in=zettel.ABRECHNUNGSARTEN)
    yield from only_evidence(evidence.values_list("position__oz", flat=True))


def of_vertrag(vertrag: Vertrag) -> Iterator[Flag]:
    own = _counted(vertrag).filter(vertrag=vertrag)
    yield from _double(_hours(_counted(vertrag).filter(datum__in=own.values("datum"))), vertrag.pk)
    for zettel in own.exclude(fristablauf=None):
        text = f"{zettel} wurde nicht fristgerecht zurückgegeben und ist ohne Bescheinigung gebucht."
        yield Flag("Durch Fristablauf anerkannt", text, zettel.get_absolute_url())
    for zettel in Stundenlohnzettel.objects.filter(REOPENED_PAPER, vertrag=vertrag).select_related("vertrag"):
        if (deadline := zettel.running) and deadline.ends < timezone.localdate():
            text = f"{zettel} ist wieder ein Entwurf; die Frist des Papiers endete am {german.day(deadline.ends)}."
            yield Flag("Frist abgelaufen", text, zettel.get_absolute_url())
