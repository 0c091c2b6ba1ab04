"""One-time codes from an authenticator app (RFC 6238), and recovery codes for when it is lost."""

import hashlib

from django.db import transaction
from django.utils.crypto import get_random_string
from django_otp.plugins.otp_totp.models import TOTPDevice

from foundation.accounts.access import begin
from foundation.accounts.models import RecoveryCode, User
from foundation.accounts.roles import Role
from foundation.accounts.services.common import locked
from foundation.documents import mail
from foundation.errors import Refusal
from foundation.journal import services as journal

RECOVERY_CODES = 10
_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"


def is_set_up(person: User) -> bool:
    return TOTPDevice.objects.filter(user=person).exists()


def _plain(code: str) -> str:
    return "".join(code.split()).replace("-", "").upper()


def _sha256(code: str) -> str:
    return hashlib.sha256(_plain(code).encode()).hexdigest()


def _new_codes(person: User) -> list[str]:
    codes = ["-".join(get_random_string(4, _ALPHABET) for _ in range(4)) for _ in range(RECOVERY_CODES)]
    person.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=person, sha256=_sha256(code)) for code in codes)
    return codes


@transaction.atomic
def use_app_code(person: User, code: str) -> bool:
    """Each code is accepted once."""
    device = TOTPDevice.objects.select_for_update().filter(user=person).first()
    return bool(device and device.verify_token(_plain(code)))


@transaction.atomic
def use_recovery_code(person: User, code: str) -> bool:
    person = locked(person)
    used, _ = person.recovery_codes.filter(sha256=_sha256(code)).delete()
    if used:
        journal.record(person, person, f"{person} hat einen Wiederherstellungscode benutzt.")
    return bool(used)


@transaction.atomic
def set_up(person: User, key: str, code: str) -> list[str]:
    """Store the app's key once a code proves that the app has it. Returns the recovery codes."""
    person = locked(person)
    if is_set_up(person):
        raise Refusal("Die Zwei-Faktor-Anmeldung ist schon eingerichtet.")
    TOTPDevice.objects.create(user=person, name="App", key=key)
    if not use_app_code(person, code):
        raise Refusal("Der Code stimmt nicht. Bitte prüfen Sie auch die Uhrzeit des Telefons.", field="code")
    journal.record(person, person, f"{person} hat die Zwei-Faktor-Anmeldung eingerichtet.")
    return _new_codes(person)


@transaction.atomic
def renew_recovery_codes(person: User) -> list[str]:
    person = locked(person)
    if not is_set_up(person):
        raise Refusal("Die Zwei-Faktor-Anmeldung ist nicht eingerichtet.")
    journal.record(person, person, f"{person} hat neue Wiederherstellungscodes erzeugt.")
    return _new_codes(person)


@transaction.atomic
def remove(user: User | None, person: User) -> User:
    """By the owner, an administrator, or the command line (`user` is None). Ends the account's sessions."""
    person = locked(person) if user is None or user == person else begin(user, person, Role.VERWALTUNG)
    if not TOTPDevice.objects.filter(user=person).delete()[0]:
        raise Refusal(f"{person} hat keine Zwei-Faktor-Anmeldung eingerichtet.")
    person.recovery_codes.all().delete()
    person.generation += 1
    person.save()
    journal.record(user, person, f"Zwei-Faktor-Anmeldung von {person} zurückgesetzt.")
    text = f"Die Zwei-Faktor-Anmeldung Ihres Kontos wurde zurückgesetzt von: {user or 'Betrieb'}."
    mail.send(person, [person], "Zwei-Faktor-Anmeldung in Stoffpreis zurückgesetzt", text)
    return person
