"""Asking again who is at the keyboard. Call these outside a transaction, so that a failure stays counted."""

from collections.abc import Callable

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from foundation.accounts.access import user_of
from foundation.accounts.models import Attempts, User
from foundation.accounts.services import second_factor
from foundation.errors import Refusal


def _throttled(user: User, proves: Callable[[], bool], wrong: str) -> None:
    # The attempt is counted before it is checked, so parallel requests gain nothing.
    with transaction.atomic():
        attempts, _ = Attempts.objects.select_for_update().get_or_create(user_id=user.pk)
        now = timezone.now()
        if attempts.last_at and now - attempts.last_at >= settings.LOCKOUT_TIME:
            attempts.failures = 0
        if attempts.failures >= settings.LOCKOUT_FAILURES:
            minutes = settings.LOCKOUT_TIME.seconds // 60
            raise Refusal(f"Zu viele Fehlversuche. Bitte versuchen Sie es in {minutes} Minuten noch einmal.")
        attempts.failures, attempts.last_at = attempts.failures + 1, now
        attempts.save()
    if not proves():
        raise Refusal(wrong)
    Attempts.objects.filter(user_id=user.pk).delete()


def confirm(request: HttpRequest, secret: str) -> None:
    """Before a signature: the password, or a code from the app."""
    user = user_of(request)
    wrong = "Das Passwort stimmt nicht."
    if second_factor.is_set_up(user):
        wrong = "Das Passwort oder der Einmalcode stimmt nicht. Jeder Code gilt nur einmal."
    _throttled(user, lambda: user.check_password(secret) or second_factor.use_app_code(user, secret), wrong)


def confirm_password(request: HttpRequest, password: str) -> None:
    user = user_of(request)
    _throttled(user, lambda: user.check_password(password), "Das Passwort stimmt nicht.")


def confirm_code(request: HttpRequest, code: str) -> None:
    """The second step of a login: a code from the app, or a recovery code."""
    user = user_of(request)
    _throttled(
        user,
        lambda: second_factor.use_app_code(user, code) or second_factor.use_recovery_code(user, code),
        "Der Code stimmt nicht oder wurde schon benutzt.",
    )
