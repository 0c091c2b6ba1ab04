"""Asking again who is at the keyboard, before a signature."""

from django.http import HttpRequest

from foundation.accounts.access import user_of
from foundation.errors import Refusal


def confirm(request: HttpRequest, secret: str) -> None:
    if not user_of(request).check_password(secret):
        raise Refusal("Das Passwort stimmt nicht.")
