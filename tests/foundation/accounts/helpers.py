import time
from datetime import timedelta

from django.core import mail
from django.test import Client
from django.urls import reverse
from django_otp.oath import totp

from foundation.accounts.services import second_factor
from foundation.documents import queue
from foundation.journal.models import Entry
from tests.world import PASSWORD

KEY = "31" * 20
NEW = {"password": "Kranich Schotter Ampel", "repeated": "Kranich Schotter Ampel"}


def url(name, *args):
    return reverse(f"accounts:{name}", args=args)


def log_in(email, password=PASSWORD, client=None, **extra):
    return (client or Client()).post(url("login"), {"username": email, "password": password}, **extra)


def is_in(client):
    return client.get(url("konto")).status_code == 200


def mails():
    queue.run_pending()
    return mail.outbox


def mailed_path():
    return "/" + mails()[-1].body.split()[-1].split("/", 3)[3]


def last_entry(user):
    return Entry.objects.filter(akte=user.akte).last()


def code(steps=0, key=KEY):
    return f"{totp(bytes.fromhex(key), drift=steps):06}"


def with_app(user):
    """Sets up the app with this period's code, so `code(1)` is the next that counts."""
    return second_factor.set_up(user, KEY, code())


def later(monkeypatch, **delta):
    moment = time.time() + timedelta(**delta).total_seconds()
    monkeypatch.setattr(time, "time", lambda: moment)
