"""Passwords and login addresses, which only an account's owner sets."""

import time

from axes.utils import reset as lift_lockout
from django.db import transaction

from foundation.accounts import links
from foundation.accounts.models import User
from foundation.accounts.services.common import free_address, give_password, locked
from foundation.documents import mail
from foundation.errors import Refusal
from foundation.journal import services as journal

_SECONDS_BETWEEN_MAILS = 600


def mail_link(person: User, *, once: str = "") -> str:
    if person.has_usable_password():
        title = "Neues Passwort für Stoffpreis"
        text = (
            "Mit diesem Link legen Sie ein neues Passwort fest. Er gilt zwei Stunden und nur einmal. "
            "Wenn Sie ihn nicht brauchen, müssen Sie nichts tun."
        )
    else:
        title = "Einladung zu Stoffpreis"
        text = (
            f"{person.behoerde} rechnet Bauverträge mit Stoffpreis ab und hat für Sie ein Konto angelegt. "
            "Mit diesem Link legen Sie Ihr Passwort fest. Er gilt sieben Tage und nur einmal."
        )
    link = links.for_password(person)
    mail.send(person, [person], title, text, link=link, once=once)
    return link


@transaction.atomic
def request_reset(email: str) -> None:
    """Tells the caller nothing, and writes to one address at most once in each ten minutes of the clock."""
    if person := User.objects.filter(email=email.strip().lower(), is_active=True).first():
        mail_link(locked(person), once=f"reset:{int(time.time()) // _SECONDS_BETWEEN_MAILS}")


@transaction.atomic
def operator_link(person: User) -> str:
    """For the command line, where no mail arrives."""
    person = locked(person)
    journal.record(None, person, f"Passwort-Link für {person} auf der Kommandozeile ausgegeben.")
    return links.for_password(person)


@transaction.atomic
def set_password(person: User, password: str) -> User:
    """Ends the account's sessions and links. The caller has made sure who is asking."""
    person = locked(person)
    done = "das Passwort geändert" if person.has_usable_password() else "die Einladung angenommen"
    give_password(person, password)
    person.save()
    lift_lockout(username=person.email)
    journal.record(person, person, f"{person} hat {done}.")
    return person


@transaction.atomic
def use_link(token: str, password: str) -> User:
    if person := links.owner(token):
        locked(person)
    if not person or not links.owner(token):
        raise Refusal("Dieser Link wurde schon benutzt oder ist abgelaufen.")
    return set_password(person, password)


@transaction.atomic
def change_email(person: User, email: str) -> User:
    """Ends the account's sessions and links, and tells the old address."""
    person = locked(person)
    old, email = person.email, free_address(email, person)
    if email != old:
        mail.send(person, [person], "Neue Adresse in Stoffpreis", f"Ihr Konto hat jetzt die Adresse {email}.")
        person.email = email
        person.generation += 1
        person.save()
        journal.record(person, person, f"{person} hat die E-Mail-Adresse von {old} in {email} geändert.")
    return person
