"""The contract's own data and its members."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from contracts.vertrag import references, sums
from contracts.vertrag.models import Mitglied, Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import CONTRACT_ROLES, Role
from foundation.db.rows import next_version
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal

FACTS = ("nummer", "bezeichnung", "firma", "baustelle", "land", "auftragsdatum", "beginn", "ende")
TERMS = (
    "nachlass_prozent",
    "nachlass_auf_nachtraege",
    "nachlass_auf_stundenlohn",
    "ust_prozent",
    "skonto_prozent",
    "skonto_tage",
    "zahlungsfrist_schluss",
    "steuerschuldumkehr",
    "einbehalt_prozent",
    "sicherheit_prozent",
    "maengelsicherheit_prozent",
    "einbehalt_auf_brutto",
)
SIGNED_WITH_RECORDS = ("nummer", "firma")


def _check(vertrag: Vertrag) -> None:
    changes.validate(vertrag, FACTS + TERMS)
    if vertrag.firma.behoerde_id != vertrag.behoerde_id:
        raise Refusal("Diese Firma gehört nicht zu Ihrer Behörde.", field="firma")
    others = Vertrag.objects.filter(behoerde=vertrag.behoerde_id).exclude(pk=vertrag.pk)
    if others.filter(nummer__iexact=vertrag.nummer).exists():
        raise Refusal(f"Die Vertragsnummer {vertrag.nummer} ist schon vergeben.", field="nummer")
    if vertrag.beginn and vertrag.ende and vertrag.ende < vertrag.beginn:
        raise Refusal("Die Fertigstellung liegt vor dem Baubeginn.", field="ende")
    if vertrag.skonto_prozent and not vertrag.skonto_tage:
        raise Refusal("Zum Skonto gehört eine Frist.", field="skonto_tage")


@transaction.atomic
def create_vertrag(user: User, **fields: Any) -> Vertrag:
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    vertrag = Vertrag(behoerde=behoerde, **{"land": behoerde.land, **fields})
    _check(vertrag)
    vertrag.save()
    journal.record(user, vertrag, f"Vertrag {vertrag} angelegt.", **fields)
    return vertrag


@transaction.atomic
def change_vertrag(
    user: User, vertrag: Vertrag, *, version: int | None = None, reason: str = "", **fields: Any
) -> Vertrag:
    begin(user, vertrag.behoerde, Role.VERWALTUNG)
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    next_version(vertrag, version)
    changed = changes.apply(vertrag, fields, FACTS + TERMS)
    if not changed:
        return vertrag
    for name in SIGNED_WITH_RECORDS:
        if name in changed and references.has_begun(vertrag):
            cause = "steht schon auf Nachweisen oder Rechnungen und bleibt deshalb fest"
            raise Refusal(f"Die Angabe „{changes.label(vertrag, name)}“ {cause}.", field=name)
    if "firma" in changed and vertrag.mitglieder.filter(rolle=Role.AUFTRAGNEHMER).exists():
        raise Refusal("Bitte entfernen Sie zuerst die Beteiligten der bisherigen Firma.", field="firma")
    if changed.keys() & {*TERMS, "land"}:
        references.require_reason(vertrag, reason)
    _check(vertrag)
    vertrag.save()
    sums.refresh(vertrag)
    changes.record(user, vertrag, "Vertragsdaten", changed, reason)
    return vertrag


@transaction.atomic
def add_member(user: User, vertrag: Vertrag, person: User, rolle: Role) -> None:
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    if rolle not in CONTRACT_ROLES or not vertrag.candidates(rolle).filter(pk=person.pk).exists():
        raise Refusal(f"{person} kann in diesem Vertrag nicht die Rolle {rolle.label} übernehmen.")
    if Mitglied.objects.get_or_create(vertrag=vertrag, user=person, rolle=rolle)[1]:
        journal.record(user, vertrag, f"{person} erhält die Rolle {rolle.label}.", person=person.pk)


@transaction.atomic
def add_members(user: User, vertrag: Vertrag, people: Mapping[Role, User]) -> None:
    for rolle, person in people.items():
        add_member(user, vertrag, person, rolle)


@transaction.atomic
def remove_member(user: User, mitglied: Mitglied) -> None:
    """What the person has signed stays valid."""
    vertrag = begin(user, mitglied.vertrag, Role.VERWALTUNG)
    if vertrag.mitglieder.filter(pk=mitglied.pk).delete()[0]:
        sentence = f"{mitglied.user} gibt die Rolle {mitglied.get_rolle_display()} ab."
        journal.record(user, vertrag, sentence, person=mitglied.user_id)
