"""Hostile text in every field stays text wherever it comes out."""

import re
from email import message_from_bytes
from io import BytesIO
from zipfile import ZipFile

import pytest
from lxml import etree
from pypdf import PdfReader

from contracts.aufmass.reb import read_reb
from contracts.mengen.models import Nachweis
from foundation.documents import queue, store
from foundation.documents.models import Document, Job
from tests.site.access.scene import PDF
from tests.site.access.table import CASES
from tests.site.access.visits import parts
from tests.site.text.hostile import EVALUATED, TAG, text_fields

pytestmark = pytest.mark.django_db

ESCAPED = "&lt;x-y&gt;"
SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def markup_faults(text):
    if at := re.search(f"{TAG}|{EVALUATED}", text):
        yield f"became markup: {text[max(at.start() - 80, 0) : at.end()]!r}"
    if "&amp;lt;x-y" in text:
        yield "was escaped twice"


def workbook_faults(data):
    for name, content in parts(data):
        if name.endswith(".xml"):
            formulas = [each.text or "" for each in etree.fromstring(content).iter(f"{SHEET}f")]
            yield from (f"became a formula: {each[:60]}" for each in formulas if TAG in each)


def name_faults(name):
    if re.search(r"[\\\x00-\x1f]|^/|(^|/)\.\.(/|$)", name) or any(
        len(p.encode()) > 255 for p in name.split("/")
    ):
        yield f"made the file name {name!r}"


def faults(response):
    kind = response["Content-Type"]
    if kind.startswith("text/html"):
        yield from markup_faults(response.body.decode())
    elif "spreadsheet" in kind:
        yield from workbook_faults(response.body)
    elif "xml" in kind and etree.fromstring(response.body).xpath("//*[local-name()='x-y']"):
        yield "became an element"
    if name := getattr(response, "filename", ""):
        yield from name_faults(name.replace("/", "\\"))


def test_every_text_field_holds_the_hostile_text_in_some_row(scene):
    """A new field fails here until the scene has a row of its model."""
    plain = [f for f in text_fields() if not f.model._base_manager.filter(**{f"{f.name}__contains": TAG})]
    assert not plain, ", ".join(map(str, plain))


def test_text_that_is_put_together_from_the_longest_texts_still_fits_its_column(scene):
    assert scene.too_long == set()


@pytest.mark.parametrize("case", [c for c in CASES if "GET" in c.methods and not c.redirects], ids=str)
def test_a_page_and_its_export_keep_it_as_text(scene, visit, case):
    who, url = case.allowed[0], case.url(scene)
    answers = [visit(who, url)]
    if b"export=xlsx" in answers[0].body:
        answers.append(visit(who, f"{url}?export=xlsx"))
    for answer in answers:
        assert answer.status_code == 200
        assert list(faults(answer)) == []
    if answers[0]["Content-Type"].startswith("text/html") and case.route != "documents:job":
        assert ESCAPED in answers[0].text


def test_every_record_invoice_and_work_list_keeps_it_as_text(scene, visit):
    rows = [*Nachweis.objects.all(), *scene.vertrag.rechnungen.all(), *scene.vertrag.berechnungen.all()]
    visits = [("B", row.get_absolute_url()) for row in [*rows, *scene.vertrag.meldungen.all()]]
    for who, url in [*visits, *((who, "/") for who in "BPANR")]:
        answer = visit(who, url)
        assert (answer.status_code, list(faults(answer))) == (200, []), url


@pytest.mark.parametrize("route", ["aufmass:da11", "aufmass:x31"])
def test_an_export_of_quantities_can_be_read_back(scene, visit, route):
    data = visit("B", next(case for case in CASES if case.route == route).url(scene)).body
    assert any("x-y" in line.text for line in read_reb(data).lines)


def test_what_every_pdf_is_made_from_keeps_it_as_text(scene):
    for document in Document.objects.filter(sealed=True):
        html = store.read(document).removeprefix(PDF).decode()
        assert ESCAPED in html
        assert list(markup_faults(html)) == [], document.purpose


@pytest.mark.parametrize("kind", ["nachweis.pdf", "rechnung.pdf"])
def test_a_real_pdf_prints_it(scene, kind):
    job = Job.objects.filter(kind=kind).first()
    pages = PdfReader(BytesIO(queue.HANDLERS[kind](job, lambda percent: None).data)).pages
    text = "".join("".join(page.extract_text().split()) for page in pages)
    assert TAG in text
    assert "{{'ausge'|add:'wertet'}}" in text


def test_the_pruefakte_unpacks_into_its_own_folder(scene):
    data = store.read(Job.objects.get(pk=scene.internal_job.pk).document)
    names = ZipFile(BytesIO(data)).namelist()
    assert len(names) == len({name.casefold() for name in names})
    assert any("x-y" in name for name in names)
    assert [fault for name in names for fault in name_faults(name)] == []
    assert list(workbook_faults(data)) == []


def test_a_mail_gains_no_header_and_no_recipient(scene):
    assert any(TAG in mail.subject for mail in scene.mails)
    for mail in scene.mails:
        sent = message_from_bytes(mail.message().as_bytes())
        assert (sent["Bcc"], len(mail.recipients()), sent.get_content_type()) == (None, 1, "text/plain")
        assert EVALUATED not in mail.body
