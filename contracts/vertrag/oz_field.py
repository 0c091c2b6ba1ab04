"""The form field that finds a position by its OZ or its text."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse

from contracts.vertrag.lv.oz import OzIndex
from contracts.vertrag.models import Position, Vertrag


class Positions:
    """A contract's positions, read once for all rows of a grid and only when a row is checked."""

    def __init__(self, vertrag: Vertrag, among: QuerySet[Position] | None = None) -> None:
        self.vertrag = vertrag
        self._rows = vertrag.positionen.recordable() if among is None else among

    @cached_property
    def by_oz(self) -> dict[str, Position]:
        return {position.oz: position for position in self._rows.defer("langtext")}

    @cached_property
    def index(self) -> OzIndex:
        return OzIndex(self.by_oz)

    def find(self, text: str) -> Position:
        """Raises a ValueError in German."""
        try:
            return self.by_oz[self.index.find(text)]
        except ValueError:
            if not any(character.isalpha() for character in text) or len(text) < 3:
                raise
            words = text.casefold().split()
            found = [p for p in self.by_oz.values() if all(word in p.kurztext.casefold() for word in words)]
            if not found:
                raise
            if len(found) > 1:
                some = ", ".join(position.oz for position in found[:5])
                raise ValueError(
                    f"„{text}“ passt auf mehrere Positionen ({some}). Bitte die OZ angeben."
                ) from None
            return found[0]


class PositionField(forms.CharField):
    """Cleans to a `Position`. The form calls `use(positions)`, as `PositionForm` does."""

    def __init__(self, *, label: str = "OZ", **options: Any) -> None:
        super().__init__(label=label, max_length=200, **options)

    def use(self, positions: Positions) -> None:
        self.positions = positions
        source = reverse("vertrag:oz-search", args=[positions.vertrag.pk])
        self.widget.attrs.update({"data-suggest": source, "autocomplete": "off", "class": "oz"})

    def prepare_value(self, value: Any) -> Any:
        return value.oz if isinstance(value, Position) else value

    def clean(self, value: Any) -> Position | None:
        text = super().clean(value)
        try:
            return self.positions.find(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class PositionForm(forms.Form):
    """A form or grid row with position fields: `grid(request, Row, "…", positions=Positions(vertrag))`."""

    def __init__(self, *args: Any, positions: Positions, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            if isinstance(field, PositionField):
                field.use(positions)
