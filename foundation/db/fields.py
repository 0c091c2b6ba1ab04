"""Model fields for exact numbers and months."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models.functions import Cast, Coalesce, Round

from foundation import inputs
from foundation.months import Month

# SQLite keeps 15 significant digits exactly.
DIGITS = 15

if TYPE_CHECKING:
    _MonthBase = models.Field[Any, Any]
else:
    _MonthBase = models.Field


def number(label: str, places: int, **options: Any) -> dict[str, Any]:
    """The arguments of a DecimalField: `models.DecimalField(**number("Menge", 3))`."""
    return {"verbose_name": label, "max_digits": DIGITS, "decimal_places": places, **options}


class MonthField(_MonthBase):
    """A `Month`, stored as `YYYY-MM` so that it sorts and compares in SQL."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{**options, "max_length": 7})

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, value: str | None, *_: Any) -> Month | None:
        return None if value is None else Month(int(value[:4]), int(value[5:]))

    def to_python(self, value: Any) -> Month | None:
        return Month.parse(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> str | None:
        month = self.to_python(value)
        return None if month is None else month.iso

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj)) or ""

    def formfield(self, form_class: Any = None, choices_form_class: Any = None, **options: Any) -> Any:
        return super().formfield(form_class=form_class or inputs.MonthField, **options)


class _Scaled(models.DecimalField):
    def from_db_value(self, value: Any, *_: Any) -> Decimal:
        return Decimal(value).scaleb(-self.decimal_places)


def exact_sum(field: str, places: int, **options: Any) -> models.Func:
    """A SQL sum in whole units of the last place, since SQLite would add decimals as floats."""
    whole = Cast(Round(models.F(field) * 10**places), models.BigIntegerField())
    result = _Scaled(max_digits=30, decimal_places=places)
    return Coalesce(models.Sum(whole, **options), 0, output_field=result)
