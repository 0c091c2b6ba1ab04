"""One-time links. Each is signed over the state that its use changes, so none is stored."""

from datetime import timedelta
from typing import Any

from django.core import signing
from django.urls import reverse
from django.utils.crypto import salted_hmac

from foundation.accounts.models import Behoerde, User

INVITATION_LIFETIME = timedelta(days=7)
RESET_LIFETIME = timedelta(hours=2)


def _read(token: str, salt: str, lifetime: timedelta) -> Any:
    try:
        return signing.loads(token, salt=salt, max_age=lifetime)
    except signing.BadSignature:
        return None


def for_authority() -> str:
    """The path that sets up the next authority."""
    return reverse("accounts:setup", args=[signing.dumps(Behoerde.objects.count(), salt="accounts.setup")])


def opens_setup(token: str) -> bool:
    return _read(token, "accounts.setup", INVITATION_LIFETIME) == Behoerde.objects.count()


def _state(user: User) -> str:
    state = f"{user.pk}:{user.generation}:{user.email}:{user.password}"
    return salted_hmac("accounts.link", state, algorithm="sha256").hexdigest()[:24]


def for_password(user: User) -> str:
    return reverse(
        "accounts:set-password", args=[signing.dumps([user.pk, _state(user)], salt="accounts.password")]
    )


def owner(token: str) -> User | None:
    """Whose password this link may set now."""
    pk, state = _read(token, "accounts.password", INVITATION_LIFETIME) or (0, "")
    user = User.objects.filter(pk=pk, is_active=True).first()
    if not user or state != _state(user):
        return None
    if user.has_usable_password() and not _read(token, "accounts.password", RESET_LIFETIME):
        return None
    return user
