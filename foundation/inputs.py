"""Form fields that read numbers, days and months as German clerks type them."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models

from foundation import german
from foundation.files.limits import MAX_FILE_BYTES, MB
from foundation.months import Month

CHOOSE = "Bitte wählen"


def _parsed(parse: Callable[[str], Any], value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return parse(value) if value.strip() else None
    except ValueError as error:
        raise forms.ValidationError(str(error), code="invalid") from None


class NumberField(forms.DecimalField):
    """Takes `1.234,5`. More places than allowed are refused, never rounded away."""

    widget = forms.TextInput

    def __init__(self, *, decimal_places: int = 3, max_digits: int = 15, **options: Any) -> None:
        super().__init__(decimal_places=decimal_places, max_digits=max_digits, **options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "autocomplete": "off", "class": "num"}

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        if self.decimal_places == 2 and abs(value) >= 1000:
            # Beside a decimal comma, the points between thousands cannot be misread.
            return german.number(value, 2).replace(german.MINUS, "-")
        return german.typed(value, 2 if self.decimal_places == 2 and value % 1 else 0)

    def to_python(self, value: Any) -> Any:
        number = _parsed(german.parse_number, value)
        return None if number is None else Decimal(f"{Decimal(number).normalize():f}")


class DateField(forms.DateField):
    input_formats = ("%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d")
    default_error_messages = {"invalid": "Bitte ein gültiges Datum in der Form 31.01.2026 angeben."}

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"placeholder": "TT.MM.JJJJ", "autocomplete": "off", "class": "short"}

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1990 <= value.year <= 2099:
            raise forms.ValidationError(f"Das Jahr {value.year} liegt nicht zwischen 1990 und 2099.")


class MonthField(forms.Field):
    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"placeholder": "MM/JJJJ", "autocomplete": "off", "class": "short"}

    def to_python(self, value: Any) -> Month | None:
        return _parsed(Month.parse, value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return str(initial or "") != str(data or "").strip()


class FileField(forms.FileField):
    """Cleans to the file's name and content."""

    def clean(self, data: Any, initial: Any = None) -> Any:
        if not (file := super().clean(data, initial)):
            return None
        if file.size > MAX_FILE_BYTES:
            raise forms.ValidationError(f"Die Datei ist größer als {MAX_FILE_BYTES // MB} MB.")
        return file.name, file.read()


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(FileField):
    """Cleans to a list of names and contents."""

    widget = _ManyFiles

    def clean(self, data: Any, initial: Any = None) -> Any:
        one = super().clean
        return [file for each in data or [None] if (file := one(each))]


def formfield(field: models.Field, **options: Any) -> forms.Field | None:
    """The `formfield_callback` that gives every model form the fields above."""
    if isinstance(field, models.DecimalField):
        options.setdefault("form_class", NumberField)
    elif isinstance(field, models.DateField):
        options.setdefault("form_class", DateField)
    elif isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea({"rows": 3}))
    elif field.is_relation:
        options.setdefault("empty_label", "keine" if field.blank else CHOOSE)
    elif field.choices and not field.blank and not field.has_default() and "widget" not in options:
        options.setdefault("choices", field.get_choices(blank_choice=[("", CHOOSE)]))
    return field.formfield(**options)


class ModelForm(forms.ModelForm):
    """Derive the inner `Meta` from `ModelForm.Meta` too."""

    class Meta:
        formfield_callback = staticmethod(formfield)


def version_field() -> forms.Field:
    """Carries the version of the row that was opened to `next_version`."""
    return forms.IntegerField(widget=forms.HiddenInput, required=False)
