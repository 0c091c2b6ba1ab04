"""Whether Bauabzugsteuer is withheld from a firm (§§ 48 and 48b EStG)."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.rechnung.berechnung.payment import BAUABZUG_FREIGRENZE, gegenleistung
from billing.rechnung.models import Freistellung, Zahlung
from billing.rechnung.services.conditions import attach
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import Firma, User
from foundation.accounts.roles import Role
from foundation.documents.store import File
from foundation.errors import Refusal
from foundation.german import day
from foundation.journal import services as journal
from foundation.money import total

KEEPERS = (Role.RECHNUNGSPRUEFUNG, Role.VERWALTUNG)


def exemption(firma: Firma, on: date, payment: Decimal) -> Freistellung | None:
    """Why nothing is withheld from this payment, VAT included. The 5.000 € count over all the firm's contracts."""
    valid = {each.art: each for each in firma.freistellungen.all() if each.holds_on(on)}
    if Freistellung.Art.BESCHEINIGUNG in valid or not valid:
        return valid.get(Freistellung.Art.BESCHEINIGUNG)
    year = Zahlung.objects.filter(vertrag__firma=firma, datum__year=on.year).select_related("rechnung")
    paid = total(gegenleistung(z.ueberweisung + z.bauabzugsteuer, z.rechnung.result.steuer) for z in year)
    return valid[Freistellung.Art.BAGATELLE] if paid + payment <= BAUABZUG_FREIGRENZE else None


@transaction.atomic
def add_freistellung(user: User, vertrag: Vertrag, file: File | None = None, **fields: Any) -> Freistellung:
    vertrag = begin(user, vertrag, *KEEPERS)
    made = Freistellung(firma=vertrag.firma, **fields)
    if made.bis < made.von:
        raise Refusal("Das Ende liegt vor dem Beginn.", field="bis")
    if made.art == Freistellung.Art.BAGATELLE and made.bis.year != made.von.year:
        raise Refusal("Die Erwartung gilt für ein Kalenderjahr.", field="bis")
    if made.art == Freistellung.Art.BESCHEINIGUNG and not made.nummer:
        raise Refusal("Bitte geben Sie Finanzamt und Sicherheitsnummer der Bescheinigung an.", field="nummer")
    made.document = attach(user, vertrag, file, "freistellung")
    made.save()
    journal.record(user, vertrag, f"{vertrag.firma}: {made} vom {day(made.von)} bis {day(made.bis)} erfasst.")
    return made


@transaction.atomic
def revoke_freistellung(user: User, vertrag: Vertrag, freistellung: Freistellung, ab: date) -> None:
    vertrag = begin(user, vertrag, *KEEPERS)
    if not vertrag.firma.freistellungen.filter(pk=freistellung.pk, widerrufen_ab=None).update(
        widerrufen_ab=ab
    ):
        raise Refusal("Diese Freistellung ist schon widerrufen.")
    journal.record(user, vertrag, f"{vertrag.firma}: {freistellung} gilt ab dem {day(ab)} nicht mehr.")
