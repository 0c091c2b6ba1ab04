"""Lists with search, filters, sorting, paging and an Excel export."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseNotAllowed
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow

from foundation import german, inputs
from foundation.months import Month
from foundation.tabular.export import ListSheet, Value, workbook
from foundation.web.pages import download

PAGE_SIZE = 50


class Table(tables.Table):
    """An empty cell stays empty."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"default": "", **options})

    class Meta:
        pass


class NumberColumn(tables.Column):
    def __init__(self, verbose_name: str, places: int = 3, **options: Any) -> None:
        super().__init__(verbose_name, attrs={"cell": {"class": "num"}}, **options)
        self.places = places

    def render(self, value: Decimal) -> str:
        return german.number(value, self.places)

    def value(self, value: Decimal) -> Decimal:
        return value


class EuroColumn(NumberColumn):
    def render(self, value: Decimal) -> str:
        return f"{german.number(value, 2)}{german.NBSP}€"


class DayFilter(django_filters.Filter):
    field_class = inputs.DateField


class MonthFilter(django_filters.Filter):
    field_class = inputs.MonthField


class AmountFilter(django_filters.Filter):
    field_class = inputs.NumberField


def searched(rows: QuerySet, fields: Sequence[str], text: str) -> QuerySet:
    for word in text.replace("\0", "").split()[:8]:
        rows = rows.filter(Q.create([(f"{field}__icontains", word) for field in fields], connector=Q.OR))
    return rows


def _cell(value: Any) -> Value:
    if isinstance(value, datetime):
        return timezone.localtime(value)
    return value if value is None or isinstance(value, Decimal | int | date | Month) else str(value)


def _reader(table: tables.Table, column: BoundColumn) -> Callable[[BoundRow], Any]:
    """The library inspects two signatures for each cell, so a column that only shows its value is read directly."""
    accessor = tables.A(column.accessor)
    field = accessor.get_field(table.data.model)
    if (
        type(column.column) not in (tables.Column, NumberColumn, EuroColumn)
        or any(hasattr(table, f"{hook}_{column.name}") for hook in ("render", "value"))
        or field is None
        or getattr(field, "choices", None)
    ):
        return lambda row: row.get_cell_value(column.name)
    return lambda row: accessor.resolve(row.record, quiet=True)


def _export(title: str, table: tables.Table) -> HttpResponseBase:
    columns = [column for column in table.columns if not column.column.exclude_from_export]
    readers = [_reader(table, column) for column in columns]
    rows = ([_cell(read(row)) for read in readers] for row in table.rows)
    return download(f"{title}.xlsx", workbook([ListSheet(title, [str(c.header) for c in columns], rows)]))


def list_page(
    request: HttpRequest,
    table_class: type[tables.Table],
    rows: Iterable[Any],
    *,
    title: str,
    empty: str,
    search: Sequence[str] = (),
    filters: type[django_filters.FilterSet] | None = None,
    template: str = "list.html",
    **context: Any,
) -> HttpResponseBase:
    """`rows` is a queryset, or a list where neither `search` nor `filters` is used. `empty` says what to do."""
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    query, filter_form = request.GET.get("q", ""), None
    if isinstance(rows, QuerySet):
        rows = searched(rows, search, query) if search else rows
        if filters:
            filterset = filters(request.GET, queryset=rows, request=request)
            rows, filter_form = filterset.qs, filterset.form
    narrowed = bool(query or (filter_form and filter_form.has_changed()))
    table = table_class(
        rows, empty_text="Nichts gefunden. Bitte ändern Sie die Suche." if narrowed else empty
    )
    tables.RequestConfig(request, paginate=False).configure(table)
    if request.GET.get("export") == "xlsx":
        return _export(title, table)
    table.paginator = Paginator(table.rows, PAGE_SIZE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    shown = {
        "table": table,
        "title": title,
        "query": query,
        "searchable": bool(search),
        "filters": filter_form,
    }
    return render(request, template, shown | context)
