"""Steps that several use cases share."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from foundation.accounts.access import require_operator
from foundation.accounts.models import Behoerde, User
from foundation.errors import Refusal
from foundation.journal import services as journal


def locked(person: User) -> User:
    """The account as it is now, for a change by its owner or from the command line."""
    journal.lock(person.akte)
    return User.objects.get(pk=person.pk)


def begin_operator(user: User | None) -> Behoerde:
    """Lock and return the first authority. `user` is None on the command line."""
    behoerde = Behoerde.objects.order_by("pk").first()
    if behoerde is None:
        raise Refusal("Es gibt noch keine Behörde. Bitte richten Sie sie zuerst ein.")
    journal.lock(behoerde.akte)
    if user:
        require_operator(User.objects.get(pk=user.pk))
    return behoerde


def free_address(email: str, person: User | None = None) -> str:
    email = email.strip().lower()
    if User.objects.filter(email=email).exclude(pk=person.pk if person else 0).exists():
        raise Refusal("Zu dieser E-Mail-Adresse gibt es schon ein Konto.", field="email")
    return email


def give_password(person: User, password: str) -> None:
    try:
        validate_password(password, person)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field="password") from None
    person.set_password(password)
