"""What other parts of the application have built on a contract or on its positions."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import QuerySet

from contracts.vertrag.models import Abschnitt, Position, Vertrag
from foundation.db.fields import exact_sum
from foundation.errors import Refusal


def _relations(model: type[models.Model]) -> Iterator[Any]:
    for field in model._meta.get_fields(include_hidden=True):
        owner: Any = field.related_model
        if field.auto_created and not field.concrete and owner._meta.app_label != "vertrag":
            yield field


def first_referred(entries: QuerySet[Position] | QuerySet[Abschnitt]) -> str | None:
    """The OZ of one of these positions or sections that a record, a Verzeichnis or an invoice names."""
    for relation in _relations(entries.model):
        name = relation.field.name
        rows = relation.related_model._base_manager.filter(**{f"{name}__in": entries.values("pk")})
        if oz := rows.order_by().values_list(f"{name}__oz", flat=True).first():
            return oz
    return None


def is_referred(position: Position) -> bool:
    return first_referred(Position.objects.filter(pk=position.pk)) is not None


def booked(vertrag: Vertrag) -> dict[int, Decimal]:
    """The quantity in the Mengenbuch, by the position's primary key."""
    return dict(vertrag.buchungen.order_by().values_list("position").annotate(summe=exact_sum("menge", 3)))


def has_begun(vertrag: Vertrag) -> bool:
    """Whether a site record, or anything else that passes a workflow, exists."""
    for relation in _relations(Vertrag):
        model = relation.related_model
        has_rounds = any(field.name == "durchgang" for field in model._meta.concrete_fields)
        if has_rounds and model._base_manager.filter(**{relation.field.name: vertrag}).exists():
            return True
    return False


def require_reason(vertrag: Vertrag, reason: str, *, always: bool = False) -> None:
    if not reason.strip() and (always or has_begun(vertrag)):
        raise Refusal(
            "Auf diesen Angaben baut die Abrechnung schon auf. Bitte geben Sie den Grund der Änderung an.",
            field="reason",
        )
