from typing import Any

from django.db import transaction

from contracts.vertrag.models import Mitglied, Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal import services as journal


@transaction.atomic
def create_vertrag(user: User, **fields: Any) -> Vertrag:
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    vertrag = Vertrag(behoerde=behoerde, **{"land": behoerde.land, **fields})
    if vertrag.firma.behoerde_id != behoerde.pk:
        raise Refusal("Diese Firma gehört nicht zu Ihrer Behörde.", field="firma")
    if Vertrag.objects.filter(behoerde=behoerde, nummer=vertrag.nummer).exists():
        raise Refusal(f"Die Vertragsnummer {vertrag.nummer} ist schon vergeben.", field="nummer")
    vertrag.save()
    journal.record(user, vertrag, f"Vertrag {vertrag} angelegt.", **fields)
    return vertrag


@transaction.atomic
def add_member(user: User, vertrag: Vertrag, person: User, rolle: Role) -> None:
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    party = vertrag.firma_id if rolle == Role.AUFTRAGNEHMER else None
    if person.behoerde_id != vertrag.behoerde_id or person.firma_id != party or person.is_revision:
        raise Refusal(f"{person} kann in diesem Vertrag nicht die Rolle {rolle.label} übernehmen.")
    if Mitglied.objects.get_or_create(vertrag=vertrag, user=person, rolle=rolle)[1]:
        journal.record(user, vertrag, f"{person} erhält die Rolle {rolle.label}.", person=person.pk)
