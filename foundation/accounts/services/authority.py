"""An authority, its firms and the operator's notices."""

from django.db import transaction

from foundation.accounts import links
from foundation.accounts.access import begin
from foundation.accounts.models import Behoerde, Firma, Installation, User
from foundation.accounts.roles import Role
from foundation.accounts.services import seal
from foundation.accounts.services.common import begin_operator, free_address, give_password
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.journal.changes import apply


def setup_link() -> str | None:
    """The path that creates the first administrator, while there is no user."""
    return None if User.objects.exists() else links.for_authority()


@transaction.atomic
def create_authority(behoerde: Behoerde, *, name: str, email: str, password: str) -> User:
    """Save a new authority and return its first administrator."""
    behoerde.save()
    user = User(behoerde=behoerde, name=name, email=free_address(email), is_verwaltung=True)
    give_password(user, password)
    user.save()
    journal.record(
        user, behoerde, f"Behörde {behoerde} eingerichtet, mit {user} als Verwaltung.", email=user.email
    )
    return user


@transaction.atomic
def use_setup_link(token: str, behoerde: Behoerde, *, name: str, email: str, password: str) -> User:
    Installation.locked()
    if not links.opens_setup(token):
        raise Refusal("Dieser Link wurde schon benutzt oder ist abgelaufen.")
    user = create_authority(behoerde, name=name, email=email, password=password)
    seal.make_first(behoerde)
    return user


@transaction.atomic
def update_behoerde(user: User, **fields: str | bool) -> None:
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    if changes := apply(behoerde, fields):
        behoerde.save()
        text = "Angaben der Behörde geändert."
        if "requires_second_factor" in changes:
            duty = "Pflicht" if behoerde.requires_second_factor else "freiwillig"
            text += f" Die Zwei-Faktor-Anmeldung ist jetzt {duty}."
        journal.record(user, behoerde, text, **changes)


def _save_firma(firma: Firma) -> None:
    twins = Firma.objects.filter(behoerde=firma.behoerde_id, name=firma.name).exclude(pk=firma.pk or 0)
    if twins.exists():
        raise Refusal(
            "Eine Firma dieses Namens gibt es schon. Ergänzen Sie etwa die Niederlassung.", field="name"
        )
    firma.save()


@transaction.atomic
def create_firma(user: User, **fields: str) -> Firma:
    firma = Firma(behoerde=begin(user, user.behoerde, Role.VERWALTUNG), **fields)
    _save_firma(firma)
    journal.record(user, firma, f"Firma {firma} angelegt.", **fields)
    return firma


@transaction.atomic
def update_firma(user: User, firma: Firma, **fields: str) -> None:
    firma = begin(user, firma, Role.VERWALTUNG)
    if changes := apply(firma, fields):
        _save_firma(firma)
        journal.record(user, firma, f"Angaben der Firma {firma} geändert.", **changes)


@transaction.atomic
def update_notices(user: User, **texts: str) -> None:
    behoerde = begin_operator(user)
    installation = Installation.locked()
    if changes := apply(installation, texts):
        installation.save()
        journal.record(user, behoerde, "Rechtliche Hinweise geändert.", **changes)
