"""Filters and tags that every template has without loading them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from html import unescape
from typing import Any

from django import forms, template
from django.shortcuts import resolve_url
from django.urls import reverse
from django.utils.html import format_html

from foundation import german
from foundation.months import Month
from foundation.web.grid import Grid

register = template.Library()

Number = Decimal | int | str | None
WAITING = ("wartet", "zu bestätigen", "in Prüfung", "angeboten")


@register.filter
def euro(value: Number) -> str:
    return "" if value is None or value == "" else german.euro(Decimal(value))


@register.filter
def number(value: Number, places: int = 0) -> str:
    """With at least that many places; never rounds."""
    return "" if value is None or value == "" else german.number(Decimal(value), places)


@register.filter
def percent(value: Number) -> str:
    return "" if value is None or value == "" else f"{number(value)}{german.NBSP}%"


@register.filter
def month(iso: str) -> str:
    return str(Month.parse(iso))


@register.filter
def day(iso: str) -> str:
    return german.day(date.fromisoformat(iso))


@register.filter
def mark_waiting(state: str) -> str:
    """In a list, a state in which someone has yet to act stands out."""
    if str(state).startswith(WAITING):
        return format_html('<span class="tag tag-yellow">{}</span>', state)
    return state


@register.filter
def href(target: Any) -> str:
    return resolve_url(target)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, name: str, label: str, *args: Any, exact: bool = False) -> str:
    """A menu entry, marked while its page or one below it is open, or the page names it as its `section`."""
    url = reverse(name, args=args)
    path = context.get("section") or getattr(context.get("request"), "path", "")
    if path == url or (not exact and path.startswith(url)):
        return format_html('<li><a href="{}" aria-current="page">{}</a></li>', url, label)
    return format_html('<li><a href="{}">{}</a></li>', url, label)


def _errors(form: forms.BaseForm, place: str = "") -> Iterator[tuple[str, str]]:
    for name, errors in form.errors.items():
        field = form[name] if name in form.fields and not form[name].is_hidden else None
        # crispy prints labels as they are, so one that holds a name comes escaped.
        where = ", ".join(filter(None, [place, unescape(str(field.label)) if field else ""]))
        anchor = (field.id_for_label or f"div_{field.auto_id}") if field else ""
        yield from ((anchor, f"{where}: {error}" if where else str(error)) for error in errors)


@register.inclusion_tag("_errors.html")
def error_summary(form: forms.BaseForm, grids: list[Grid] | None = None) -> dict[str, Any]:
    errors = list(_errors(form))
    for grid in grids or ():
        errors += [("", f"{grid.caption}: {error}") for error in grid.non_form_errors()]
        for row, row_form in enumerate(grid.forms, start=1):
            table = "" if grid.caption == "Zeilen" else f"{grid.caption}, "
            errors += _errors(row_form, f"{table}Zeile {row}")
    return {"errors": errors, "lost_files": bool(errors and form.files)}


@register.simple_tag
def cell_input(field: forms.BoundField, row: int | str) -> str:
    """A grid cell's input, named for screen readers by column and row."""
    widget = field.field.widget
    kind = "form-control"
    if isinstance(widget, forms.CheckboxInput):
        kind = "form-check-input"
    elif isinstance(widget, forms.Select):
        kind = "form-select"
    classes = f"{kind} {widget.attrs.get('class', '')} {'is-invalid' if field.errors else ''}"
    attrs: dict[str, Any] = {"class": classes.strip(), "aria-label": f"{field.label}, Zeile {row}"}
    attrs["aria-describedby"] = f"{field.auto_id}_error" if field.errors else False
    return field.as_widget(attrs=attrs)


@register.simple_tag
def field_groups(form: forms.BaseForm) -> list[tuple[str, list[forms.BoundField]]]:
    """The visible fields under their headings. A form's `headings` maps a field to the heading it starts."""
    headings = getattr(form, "headings", {})
    groups: list[tuple[str, list[forms.BoundField]]] = []
    for field in form.visible_fields():
        if not groups or field.name in headings:
            groups.append((headings.get(field.name, ""), []))
        groups[-1][1].append(field)
    return groups
