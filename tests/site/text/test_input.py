"""No address, form or upload, however malformed, ends in a server error. The test client raises them."""

import re
from urllib.parse import urlencode

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from lxml import html

from foundation import inputs
from tests.site.access.scene import PDF
from tests.site.access.table import CASES
from tests.site.access.visits import as_shown, fields_of
from tests.site.text.hostile import HOSTILE, TAG, spoiled
from tests.site.text.test_output import markup_faults
from tests.world import PASSWORD

pytestmark = pytest.mark.django_db

PARAMETERS = "page per_page sort export next q nur art zeile oz vorlage nachweis rechnung dezimal abweichend"
MALFORMED = [f"//example.org/\0{HOSTILE}", "9" * 30, "²"]
ONE_FOR_EACH_ROUTE = {case.route: case for case in reversed(CASES)}.values()


def having(*methods):
    chosen = [case for case in ONE_FOR_EACH_ROUTE if set(methods) <= set(case.methods)]
    return pytest.mark.parametrize("case", chosen, ids=str)


def check(answer):
    assert answer.status_code in (200, 302, 404, 409)
    assert not answer.get("Location", "").startswith(("//", "http"))
    if answer["Content-Type"].startswith("text/html"):
        assert list(markup_faults(answer.text)) == []


def test_an_id_that_no_row_can_have_is_not_found(scene, visit):
    for case in ONE_FOR_EACH_ROUTE:
        good = case.arguments(scene)
        for at, value in enumerate(good):
            bad = [0, 2**63, "9" * 5000] if isinstance(value, int) else ["2026-02-30", "0000-00-00"]
            for each in bad:
                url = reverse(case.route, args=[*good[:at], each, *good[at + 1 :]])
                assert visit(case.allowed[0], url, case.methods[0]).status_code == 404, url[:80]


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_the_first_and_the_last_day_have_an_empty_list(scene, visit, day):
    for query in ("", "?export=xlsx"):
        check(visit("B", reverse("wiegeschein:tag", args=[scene.vertrag.pk, day]) + query))


@having("GET")
def test_malformed_query_parameters_do_no_harm(scene, visit, case):
    who, url = case.allowed[0], case.url(scene)
    page = visit(who, url).body.decode(errors="replace")
    own = html.fromstring(page).xpath("//form[not(@method='post')]//@name") if "<form" in page else []
    for value in MALFORMED:
        check(visit(who, f"{url}?{urlencode(dict.fromkeys([*PARAMETERS.split(), *own], value))}"))
    if "sort=" in page:
        for column in set(re.findall(r"sort=-?(\w+)", page)):
            assert visit(who, f"{url}?sort=-{column}").status_code == 200


def filled(field, shown, text):
    """Hostile text where text is asked for, and else a value that lets the form pass."""
    kind = field.field
    if isinstance(kind, forms.FileField):
        return SimpleUploadedFile(f"{TAG}..%2F{'ü' * 240}.pdf", PDF)
    if isinstance(kind.widget, forms.PasswordInput):
        return PASSWORD
    is_text = type(kind) is forms.CharField and not field.is_hidden and field.name != "oz"
    if is_text and (kind.required or isinstance(kind.widget, forms.Textarea)):
        return text(kind.max_length)
    if shown or not kind.required:
        return shown
    usual = {inputs.DateField: timezone.localdate(), inputs.MonthField: "07/2013", inputs.NumberField: "1"}
    return usual.get(type(kind), "01.0030")


@having("GET", "POST")
def test_a_form_takes_or_refuses_whatever_is_typed(scene, visit, case):
    who, url = case.allowed[0], case.url(scene)
    page = visit(who, url)
    if b"<form" not in page.body:
        return
    shown, fields = as_shown(page), fields_of(page)
    for text in (lambda length: spoiled("", length).ljust(length or 0, "W"), lambda _: "a\0b"):
        typed = {field.html_name: filled(field, shown.get(field.html_name, ""), text) for field in fields}
        check(visit(who, url, data=shown | typed))
    grid_sizes = {name: value for name, value in shown.items() if name.endswith("_FORMS")}
    for value in MALFORMED[:2]:
        check(visit(who, url, data=dict.fromkeys([*shown, *typed], value) | grid_sizes))
    if grid_sizes:
        check(visit(who, url, data=shown | dict.fromkeys(grid_sizes, "x")))
        check(visit(who, url, data=shown | {name: "7" for name in grid_sizes if "INITIAL" in name}))
