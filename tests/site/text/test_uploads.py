"""Hostile text and NUL inside each kind of uploaded file."""

from xml.sax.saxutils import escape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from lxml import html

from foundation.imports.models import Upload
from foundation.imports.services import importers
from foundation.tabular.export import ListSheet, workbook
from tests.billing.gleitung import betonstahl
from tests.billing.rechnung.einvoices import ubl
from tests.contracts.aufmass.reb.files import da11, row
from tests.contracts.vergabe import tender
from tests.contracts.wiegeschein import tickets
from tests.site.access.visits import as_shown
from tests.site.text.hostile import TAG
from tests.site.text.test_output import markup_faults
from tests.world import client_of

POSITIONS = [(p.oz, p.kurztext, str(p.menge), p.einheit, "5") for p in tender.LV.positionen]
TABLES = {
    "lv": ["OZ;Kurztext;Menge;Einheit;EP", "95.0010;{};3;m;20"],
    "ausschreibung": ["OZ;Kurztext;Menge;Einheit", "95.0010;{};3;m"],
    "angebot": [
        "OZ;Kurztext;Menge;Einheit;EP",
        *(f"{oz};{{}};{n};{unit};{ep}" for oz, _, n, unit, ep in POSITIONS),
    ],
    "monatsmeldung": ["OZ;Monat;Menge;Einheit;Beleg;Nachunternehmer", "01.0010;08/2013;1;t;{0};{0}"],
    "reihen": ["Monat;MGO {}", "01/2026;980,5"],
    "wiegescheine": [
        "Nummer;Datum;Uhrzeit;OZ;Lieferwerk;Baustelle;Wägegut;Fahrzeug;Brutto (t);Tara (t);Netto (t)",
        "77;03.03.2026;07:00;02.0020;{0};{0};{0};{0};39,5;14,5;25",
    ],
}
ANSWERS = {
    "titel": "Zaun",
    "ort": "Achse 1",
    "bieter": "Bieter 3",
    "art": "abschlag",
    "stichtag": "31.12.2013",
}


def files(art, text):
    if art == "mengen":
        yield da11(row("91", "2*4=", "0007A0", oz="010030", text=text), mask="11PPPP")
    elif art == "rechnung":
        yield ubl([("99", escape(text), "1", "TNE", "400", "400")])
    else:
        head, *rows = (line.format(text).split(";") for line in TABLES[art])
        yield "\n".join(";".join(cells) for cells in (head, *rows)).encode()
        yield workbook([ListSheet("Liste", head, rows)])


@pytest.fixture
def site(world):
    betonstahl.agree_clause(world)
    tickets.weighed(world)
    return world


def upload(world, art, data):
    """The last page, after confirming the preview if there is one."""
    scope = importers()[art].target.partition(".")[2]
    target = tender.tender(world, nummer=f"B-{len(data)}") if scope == "vergabe" else getattr(world, scope)
    client = client_of(world.an if scope == "vertrag" else world.verwaltung)
    url = f"{reverse(f'imports:{scope}', args=[target.pk])}?art={art}"
    page = client.post(url, {"file": SimpleUploadedFile(f"{TAG}\0.csv", data)}, follow=True)
    assert list(markup_faults(page.text)) == []
    page.body = page.content
    if page.redirect_chain and (shown := as_shown(page)):
        ticked = {name: box.attrib.get("value", "on") for name, box in boxes(page)}
        ticked |= {"ziele": page.context["form"].fields["ziele"].choices[0][0]} if art == "reihen" else {}
        answers = {name: shown.get(name) or answer for name, answer in ANSWERS.items()}
        page = client.post(page.redirect_chain[-1][0], shown | ticked | answers, follow=True)
    assert page.status_code == 200
    assert list(markup_faults(page.text)) == []
    return page


def boxes(page):
    return [(box.name, box) for box in html.fromstring(page.content).xpath("//input[@type='checkbox']")]


@pytest.mark.parametrize("art", sorted(importers()))
def test_markup_in_a_file_is_taken_over_as_text(site, art):
    page = upload(site, art, next(files(art, f"a{TAG}")))
    assert Upload.objects.latest("pk").status == "confirmed", html.fromstring(page.content).xpath(
        "normalize-space(//main)"
    )


@pytest.mark.parametrize("art", sorted(importers()))
def test_nul_in_a_file_never_reaches_the_database(site, art):
    def refuse_nul(execute, sql, params, *rest):
        assert not [each for each in params or () if isinstance(each, str) and "\0" in each], sql
        return execute(sql, params, *rest)

    with connection.execute_wrapper(refuse_nul):
        for data in files(art, "a\0b"):
            upload(site, art, data)
