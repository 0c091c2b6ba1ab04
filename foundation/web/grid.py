"""An entry grid: one form a row, worked from the keyboard by `static/js/grid.js`."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, cast

from django import forms
from django.forms.renderers import DjangoTemplates
from django.http import HttpRequest
from django.utils.safestring import mark_safe

MOST_ROWS = 2000


class _Renderer(DjangoTemplates):
    """A text input's three nested templates take seconds in a grid of thousands of cells."""

    def render(self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None) -> str:
        if template_name != forms.TextInput.template_name:
            return super().render(template_name, context, request)
        widget = context["widget"]
        attrs = {name: widget[name] for name in ("type", "name", "value")} | widget["attrs"]
        written = (
            name if value is True else f'{name}="{escape(str(value))}"'
            for name, value in attrs.items()
            if value is not None and value is not False
        )
        return mark_safe(f"<input {' '.join(written)}>")


_RENDERER = _Renderer()


class Grid(forms.BaseFormSet):
    """Rows that are left empty are dropped, so emptying a row deletes it."""

    caption = ""
    fixed = False

    def _construct_form(self, i: int, **options: Any) -> forms.BaseForm:
        form = super()._construct_form(i, **options)  # type: ignore[misc]
        if self.is_bound:
            typed = (f for f in form.visible_fields() if f.data and not f.field.disabled)
            filled = self.fixed or any(f.field.has_changed(f.field.initial, f.data) for f in typed)
            form.empty_permitted, form.has_changed = not filled, lambda: filled
        return form

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The cleaned rows, in their order."""
        return [form.cleaned_data for form in self.forms if form.cleaned_data]


def grid(
    request: HttpRequest,
    row: type[forms.BaseForm],
    caption: str,
    *,
    initial: Sequence[Mapping[str, Any]] = (),
    prefix: str = "rows",
    fixed: bool = False,
    **form_kwargs: Any,
) -> Grid:
    """A `fixed` grid has just its initial rows; in any other, Enter adds a row."""
    extra = 0 if fixed else 1 if initial else 3
    most = max(MOST_ROWS, len(initial))
    factory = forms.formset_factory(
        row, Grid, extra=extra, max_num=most, absolute_max=most, validate_max=True, renderer=_RENDERER
    )
    data = request.POST if request.method == "POST" else None
    shown = [dict(values) for values in initial] if fixed or data is None else None
    made = cast(Grid, factory(data, initial=shown, prefix=prefix, form_kwargs=form_kwargs))
    made.caption, made.fixed = caption, fixed
    return made
