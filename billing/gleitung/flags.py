from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse

from billing.gleitung import comparison, reminders, repeats, standing
from billing.gleitung.agreement import Agreement
from billing.gleitung.case import mass
from billing.gleitung.klausel.explain import DEPARTURE
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from billing.gleitung.services.klausel import changes_after_acceptance
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.web.notices import Flag


def of_verzeichnis(agreement: Agreement) -> Iterator[Flag]:
    """What keeps an entry from being computed as intended."""
    for entry in agreement.entries:
        for _, cause in entry.lacks(agreement.klausel):
            yield Flag("Eintrag unvollständig", f"{entry}: {cause}", entry.get_absolute_url())
        if entry.position.ep is None and not agreement.klausel.municipal:
            text = f"{entry}: Die Position hat keinen Preis und zählt für die Bagatellgrenze mit 0 €."
            yield Flag("Position ohne Preis", text, entry.get_absolute_url())


def _decisions(agreement: Agreement) -> Iterator[Flag]:
    if agreement.klausel.municipal:
        yield Flag("Kommunaler Selbstbehalt", DEPARTURE, agreement.klausel.get_absolute_url())
    for change in changes_after_acceptance(agreement.vertrag):
        yield Flag("Nach Annahme geändert", change.text, agreement.klausel.get_absolute_url())
    for entry in agreement.entries:
        for move in agreement.moves.get(entry.pk, ()):
            text = f"{entry}: von „{move.alt}“ zu „{move.neu}“. Grund: {move.grund}"
            yield Flag("Reihe gewechselt", text, entry.get_absolute_url())
        if (gap := agreement.excused.get(entry.pk)) and gap.stoffmenge:
            text = f"{entry}: bis zu {mass(entry, gap.stoffmenge)}. Grund: {gap.grund}"
            yield Flag("Menge ohne Meldung zugelassen", text, entry.get_absolute_url())


def _quantities(agreement: Agreement) -> Iterator[Flag]:
    vertrag = agreement.vertrag
    for line in comparison.totals(comparison.compare(vertrag, agreement.entries)):
        if line.difference:
            entry = line.eintrag
            text = (
                f"{entry}: {mass(entry, line.reported)} gemeldet, {mass(entry, line.booked)} im Mengenbuch."
            )
            yield Flag(line.verdict[0].upper() + line.verdict[1:], text, entry.get_absolute_url())
    unproven = Zeile.objects.filter(vertrag=vertrag, nachgewiesen=None).standing().exclude(nachunternehmer="")
    if count := unproven.count():
        text = f"Zeilen von Nachunternehmern, deren Mehraufwand deshalb nicht zählt: {german.number(count)}."
        yield Flag("Nachweis fehlt", text, reverse("gleitung:zeilen", args=[vertrag.pk]))


def _reports(vertrag: Vertrag) -> Iterator[Flag]:
    url = reverse("gleitung:meldungen", args=[vertrag.pk])
    if months := reminders.missing_in(vertrag):
        yield Flag("Monatsmeldung fehlt", f"Keine Meldung für {reminders.listed(months)}.", url)
    uploaded = Monatsmeldung.objects.filter(vertrag=vertrag, status__in=LIVE).exclude(datei=None)
    twice = uploaded.order_by().values("datei__sha256").annotate(n=Count("pk")).filter(n__gt=1)
    for meldung in uploaded.filter(datei__sha256__in=twice.values("datei__sha256")):
        text = f"Die Datei von {meldung} wurde mehrfach eingereicht."
        yield Flag("Doppelte Datei", text, meldung.get_absolute_url())
    yield from (Flag(flag.kind, flag.text, url) for flag in repeats.same_content(vertrag))


def flags(vertrag: Vertrag) -> Iterator[Flag]:
    if (agreement := Agreement.of(vertrag)) is None:
        return
    yield from of_verzeichnis(agreement)
    for reihe, months in standing.missing_values(agreement):
        text = f"In der Reihe „{reihe}“ fehlt {reminders.listed(months)}."
        yield Flag("Monatswert fehlt", text, agreement.klausel.get_absolute_url())
    yield from _decisions(agreement)
    yield from _quantities(agreement)
    yield from _reports(vertrag)
