"""The months for which a contractor has reported nothing."""

from collections import defaultdict

from django.apps import apps
from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone

from billing.gleitung.models import Eintrag, Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from contracts.mengen.models import Buchung
from contracts.vertrag.models import Vertrag
from foundation.accounts.roles import Role
from foundation.db.fields import exact_sum
from foundation.documents import mail
from foundation.journal import services as journal
from foundation.months import Month

MONTHS_BACK = 12
MAIL_DAY = 10


def last_month() -> Month:
    return Month.of(timezone.localdate()).plus(-1)


def _settled() -> QuerySet:
    """The contracts with a Schlussrechnung in force. Invoices build on this app, so it cannot import them."""
    approved = apps.get_model("rechnung", "Rechnung").objects.approved()
    return approved.live().filter(art="schluss").values("vertrag")


def missing_months(vertraege: QuerySet[Vertrag]) -> dict[Vertrag, list[Month]]:
    """Of the last twelve full months: those up to the agreed end or the Abnahme, or with work on a listed OZ."""
    last = last_month()
    first = last.plus(1 - MONTHS_BACK)
    listed = vertraege.filter(pk__in=Eintrag.objects.values("vertrag")).exclude(pk__in=_settled())
    recent = {"vertrag__in": listed, "monat__gte": first, "monat__lte": last}
    positions = Eintrag.objects.exclude(zeitpunkt=Eintrag.Zeitpunkt.LIEFERUNG).values("position")
    booked = Buchung.objects.filter(position__in=positions, **recent).order_by()
    expected, reported = defaultdict(set), defaultdict(set)
    for pk, month, menge in booked.values_list("vertrag", "monat").annotate(s=exact_sum("menge", 3)):
        if menge > 0:
            expected[pk].add(month)
    rows = Zeile.objects.filter(meldung__status__in=LIVE, **recent)
    reports = Monatsmeldung.objects.filter(status__in=LIVE, **recent)
    for source in (rows, reports):
        for pk, month in source.order_by().values_list("vertrag", "monat").distinct():
            reported[pk].add(month)
    found: dict[Vertrag, list[Month]] = {}
    for vertrag in listed.select_related("klausel").annotate(abgenommen=F("abnahme__datum")):
        months = expected[vertrag.pk]
        if vertrag.beginn:
            end = min([last, *(Month.of(day) for day in (vertrag.ende, vertrag.abgenommen) if day)])
            months.update(max(first, Month.of(vertrag.beginn)).through(end))
        if lacking := sorted(m for m in months - reported[vertrag.pk] if m >= vertrag.klausel.eroeffnung):
            found[vertrag] = lacking
    return found


def missing_in(vertrag: Vertrag) -> list[Month]:
    return missing_months(Vertrag.objects.filter(pk=vertrag.pk)).get(vertrag, [])


def listed(months: list[Month]) -> str:
    return ", ".join(map(str, months))


def remind() -> None:
    """From the tenth on, write once to each contractor who has not reported the month before."""
    if timezone.localdate().day < MAIL_DAY:
        return
    month = last_month()
    for vertrag, months in missing_months(Vertrag.objects.all()).items():
        if month not in months:
            continue
        with transaction.atomic():
            journal.lock(vertrag.akte)
            mail.send(
                vertrag,
                vertrag.people(Role.AUFTRAGNEHMER),
                f"Monatsmeldung für {month} fehlt",
                f"Vertrag {vertrag}\nEs fehlt die Monatsmeldung zur Stoffpreisgleitklausel für "
                f"{listed(months)}. Ist kein Stoff angefallen, geben Sie bitte eine Fehlanzeige ab.",
                link=reverse("gleitung:meldungen", args=[vertrag.pk]),
                once=f"monatsmeldung:{month.iso}",
            )
