"""What an administrator does with accounts. None of it opens an account that already has a password."""

from django.db import transaction

from foundation.accounts.access import begin
from foundation.accounts.models import Firma, User
from foundation.accounts.roles import Role
from foundation.accounts.services.common import free_address
from foundation.accounts.services.passwords import mail_link
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.journal.changes import apply
from foundation.journal.models import Entry


def _check_roles(person: User) -> None:
    if person.firma and person.firma.behoerde_id != person.behoerde_id:
        raise Refusal("Diese Firma gehört nicht zu Ihrer Behörde.", field="firma")
    if person.firma and person.authority_roles:
        raise Refusal("Wer für eine Firma arbeitet, kann weder Verwaltung noch Revision sein.", field="firma")
    if person.is_verwaltung and person.is_revision:
        raise Refusal("Die Revision liest nur und kann nicht zugleich Verwaltung sein.", field="is_revision")


def _require_other_administrator(person: User) -> None:
    others = person.behoerde.users.filter(is_verwaltung=True, is_active=True).exclude(pk=person.pk)
    if not any(other.has_usable_password() for other in others):
        raise Refusal(
            f"{person} ist die letzte Person mit der Rolle Verwaltung. Geben Sie die Rolle zuerst jemandem, "
            "der seine Einladung angenommen hat."
        )


def _check_new_side(person: User, changed: set[str]) -> None:
    is_member = person.mitgliedschaften.exists()
    if "is_revision" in changed and person.is_revision and is_member:
        raise Refusal(
            f"{person} hat eine Rolle in einem Vertrag und kann nicht Revision werden.", field="is_revision"
        )
    if "firma" in changed and (
        is_member or Entry.objects.filter(user=person, akte__startswith="vertrag:").exists()
    ):
        raise Refusal(
            f"{person} ist oder war an einem Vertrag beteiligt und kann die Seite nicht wechseln. "
            "Bitte laden Sie die Person mit einer anderen E-Mail-Adresse neu ein.",
            field="firma",
        )


@transaction.atomic
def invite(
    user: User,
    *,
    name: str,
    email: str,
    firma: Firma | None = None,
    is_verwaltung: bool = False,
    is_revision: bool = False,
) -> tuple[User, str]:
    """Create an account without a password. Returns it with the path of its invitation, which is mailed too."""
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    rights = {"firma": firma, "is_verwaltung": is_verwaltung, "is_revision": is_revision}
    person = User(behoerde=behoerde, name=name, email=free_address(email), **rights)
    _check_roles(person)
    person.set_unusable_password()
    person.save()
    journal.record(user, person, f"{person} ({person.email}) für {firma or behoerde} eingeladen.", **rights)
    return person, mail_link(person)


@transaction.atomic
def send_link(user: User, person: User) -> str | None:
    """Mail a password link. Its path is returned only for an open invitation, whose earlier links end."""
    person = begin(user, person, Role.VERWALTUNG)
    if not person.is_active:
        raise Refusal(f"Das Konto von {person} ist deaktiviert.")
    if person.has_usable_password():
        journal.record(user, person, f"Link für ein neues Passwort an {person} ({person.email}) veranlasst.")
        mail_link(person)
        return None
    person.generation += 1
    person.save()
    journal.record(user, person, f"{person} ({person.email}) erneut eingeladen.")
    return mail_link(person)


@transaction.atomic
def update_user(
    user: User,
    person: User,
    *,
    name: str,
    email: str,
    firma: Firma | None,
    is_verwaltung: bool,
    is_revision: bool,
) -> None:
    person = begin(user, person, Role.VERWALTUNG)
    email = free_address(email, person)
    rights = {"firma": firma, "is_verwaltung": is_verwaltung, "is_revision": is_revision}
    changes = apply(person, {"name": name, "email": email, **rights})
    if not changes:
        return
    if "email" in changes:
        if person.has_usable_password():
            raise Refusal("Diese Adresse kann nur die Person selbst ändern.", field="email")
        person.generation += 1
    _check_roles(person)
    _check_new_side(person, set(changes))
    if "is_verwaltung" in changes and not is_verwaltung:
        _require_other_administrator(person)
    person.save()
    labels = {"name": "Name", "email": "E-Mail-Adresse", "firma": f"arbeitet für {firma or person.behoerde}"}
    labels["is_verwaltung"] = f"Rolle Verwaltung {'erteilt' if is_verwaltung else 'entzogen'}"
    labels["is_revision"] = f"Rolle Revision {'erteilt' if is_revision else 'entzogen'}"
    journal.record(
        user, person, f"Konto von {person} geändert: {', '.join(labels[key] for key in changes)}.", **changes
    )


@transaction.atomic
def set_active(user: User, person: User, active: bool) -> None:
    """Sessions and links end for good; signatures and contract roles stay."""
    person = begin(user, person, Role.VERWALTUNG)
    if person.is_active == active:
        return
    if person.is_verwaltung and not active:
        _require_other_administrator(person)
    person.is_active = active
    person.generation += 1
    person.save()
    journal.record(user, person, f"Konto von {person} {'wieder aktiviert' if active else 'deaktiviert'}.")
