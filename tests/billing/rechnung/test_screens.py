from decimal import Decimal as D
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfReader

from billing.gleitung.klausel import compute, load_case
from billing.rechnung.berechnung.statement import content_hash, decode, recompute
from billing.rechnung.models import Rechnung
from billing.rechnung.services import approval, checking, conditions, payment
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.services.vertrag import add_member
from foundation.accounts.roles import Role
from foundation.db.rows import fresh
from foundation.documents import queue, store
from foundation.documents.models import Job
from foundation.documents.pdf.check import embedded_files
from foundation.tabular.sheets import read_sheets
from foundation.workflow import services as workflow
from tests.billing.rechnung.einvoices import ubl
from tests.invoices import accept_work, approve, build_bridge, certify, draft, now, pay, settle, submit
from tests.records import measure
from tests.samples import sample
from tests.world import PASSWORD, World


def url(name, row):
    return reverse(f"rechnung:{name}", args=[row.pk])


def signed(client, path, **more):
    """The data of a signing page, as a browser would send them."""
    return {**client.get(path).context["form"].initial, "secret": PASSWORD, **more}


def pdf_of(rechnung, kind="rechnung.pdf"):
    job = queue.of(rechnung).get(kind=kind)
    queue.run(job.pk)
    data = store.read(fresh(job).document)
    return data, " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(data)).pages).split())


def upload(client, world, data, **options):
    file = SimpleUploadedFile("rechnung.xml", data)
    preview = client.post(
        f"{reverse('imports:vertrag', args=[world.vertrag.pk])}?art=rechnung", {"file": file}
    ).url
    shown = client.get(preview)
    client.post(preview, {"art": "abschlag", "stichtag": "31.12.2013"} | options)
    return shown.text, Rechnung.objects.last()


def test_a_wrong_number_is_named_and_the_input_kept(world, client_of):
    made, client = draft(world), client_of(world.an)
    first, second = (f"menge_{world.position(oz).pk}" for oz in ("01.0010", "01.0020"))
    page = client.post(url("quantities", made), {first: "1.250", second: "7,5"}).text
    assert "Menge zu OZ 01.0010: „1.250“ ist nicht eindeutig" in page
    assert 'value="7,5"' in page
    client.post(url("quantities", made), {first: "1250", second: "7,5"})
    assert sorted(made.zeilen.values_list("menge", flat=True)) == [D("7.5"), D(1250)]


def test_a_second_editor_of_a_draft_is_stopped_and_keeps_the_input(world, client_of):
    made, client = draft(world), client_of(world.an)
    field = f"menge_{world.position('01.0010').pk}"
    client.post(url("quantities", made), {"version": made.version, field: "1"})
    page = client.post(url("quantities", made), {"version": made.version, field: "2"}).text
    assert "Jemand anderes" in page
    assert 'value="2"' in page
    assert made.zeilen.get().menge == 1


def test_the_checking_screen_filters_differences_and_takes_a_correction(world, client_of):
    measure(world, {"01.0010": 100, "01.0020": 50})
    rechnung, client, pk = (
        submit(world, claims={"01.0020": 60}),
        client_of(world.bau),
        world.position("01.0020").pk,
    )
    page = client.get(url("check", rechnung), {"abweichend": "on"}).text
    assert ("Überbau" in page, "Widerlager" in page, "<s>60,000</s>" in page) == (True, False, True)
    assert "braucht einen Grund" in client.post(url("check", rechnung), {f"menge_{pk}": "45"}).text
    client.post(url("check", rechnung), {f"menge_{pk}": "45", f"grund_{pk}": "Verschnitt"})
    assert now(rechnung).statement.zeilen[1].geprueft == 45


def test_the_contractor_sees_no_checking_before_the_approval_and_no_internal_reason(world, client_of):
    measure(world, {"01.0010": 100})
    rechnung, client = submit(world), client_of(world.an)
    checking.correct(world.bau, rechnung, None, {world.position("01.0010").pk: (D(90), "Verschnitt")})
    conditions.add_abzug(world.bau, world.vertrag, art="minderung", text="Rost", betrag=D(5))
    approval.send_back(world.pruefung, certify(rechnung, world.bau), "nur intern")
    pages = [
        rechnung.get_absolute_url(),
        url("zahlungsblatt", world.vertrag),
        draft(world).get_absolute_url(),
    ]
    shown = "".join(client.get(path).text for path in pages)
    shown += str(read_sheets(client.get(url("export", rechnung)).getvalue()))
    assert [word for word in ("Verschnitt", "Rost", "nur intern") if word in shown] == []
    shown = client.get(approve(world, rechnung).get_absolute_url()).text
    assert [word for word in ("Verschnitt", "Rost", "nur intern") if word in shown] == ["Verschnitt", "Rost"]
    assert client.get(draft(world, user=world.bau).get_absolute_url()).status_code == 404


def test_a_double_click_takes_one_step_even_for_someone_who_holds_the_next_role(world, client_of):
    add_member(world.verwaltung, world.vertrag, world.bau, Role.RECHNUNGSPRUEFUNG)
    measure(world, {"01.0010": 100})
    rechnung, client = submit(world), client_of(world.bau)
    data = signed(client, url("certify", rechnung))
    assert "stimmt nicht" in client.post(url("certify", rechnung), data | {"secret": "falsch"}).text
    client.post(url("certify", rechnung), data), client.post(url("certify", rechnung), data)
    assert fresh(rechnung).status == "wartet_pruefung"


def test_a_double_click_approves_once(world, client_of):
    measure(world, {"01.0010": 100})
    rechnung, client = certify(submit(world), world.bau, world.pruefung), client_of(world.anordnung)
    data = signed(client, url("certify", rechnung))
    assert [client.post(url("certify", rechnung), data).status_code for _ in range(2)] == [302, 409]
    assert Job.objects.filter(kind="rechnung.pdf").count() == 1


def test_a_rejected_invoice_is_the_model_of_its_successor(world, client_of):
    rejected, client = submit(world, claims={"01.0010": 7}), client_of(world.an)
    client_of(world.bau).post(url("reject", rejected), {"reason": "Aufmaß fehlt"})
    assert "Aufmaß fehlt" in client.get(rejected.get_absolute_url()).text
    head = {"art": "abschlag", "nummer": rejected.nummer, "datum": "1.2.2014", "stichtag": "31.01.14"}
    client.post(f"{url('create', world.vertrag)}?vorlage={rejected.pk}", head)
    assert Rechnung.objects.get(status="entwurf").zeilen.get().menge == 7


def test_the_statement_shows_and_embeds_all_that_was_signed(world):
    build_bridge(world)
    accept_work(world)
    final = approve(world, submit(world, "schluss", {"01.0010": 210}, gleitung_gefordert=D(26_238)))
    data, text = pdf_of(final)
    for expected in [
        "15.638,00 €",
        "Seite 1 von",
        "Sachlich und rechnerisch richtig",
        "gelten 200,000 t (auf die Menge im Mengenbuch gekürzt)",
        "gefordert 26.238,00 €, festgestellt 15.638,00 €",
        "Aufmaßblatt Nr. 1, 2",
    ]:
        assert expected in text
    files = embedded_files(data)
    assert compute(load_case(files["gleitung.json"])).erstattung == D(15_638)
    assert content_hash(files["rechnung.json"]) == workflow.signatures(final).last().content_hash
    assert recompute(decode(files["rechnung.json"])) == []
    altered = files["rechnung.json"].replace(b'"faellig":"649309.22"', b'"faellig":"649309.23"')
    assert recompute(decode(altered)) == [
        "Fälliger Betrag: ausgewiesen 649.309,23\u00a0€, nachgerechnet 649.309,22\u00a0€."
    ]


def test_the_schlusszahlungsmitteilung_warns_of_both_periods(world):
    measure(world, {"01.0010": 100})
    final = settle(world, "schluss")
    pay(world, final)
    payment.issue_mitteilung(world.pruefung, final)
    _, text = pdf_of(final, "rechnung.mitteilung")
    for expected in ("47.600,00 €", "innerhalb von 28 Tagen", "innerhalb weiterer 28 Tage"):
        assert expected in text


def test_the_cost_overview_exports_numbers(world, client_of):
    measure(world, {"01.0010": 100})
    pay(world, settle(world), 600)
    client = client_of(world.revision)
    assert "47.000,00" in client.get(reverse("rechnung:kosten")).text
    assert "47000" in str(read_sheets(client.get(reverse("rechnung:kosten"), {"export": "xlsx"}).getvalue()))


def test_an_e_invoice_is_matched_and_the_rest_is_put_to_the_checker(world, client_of):
    measure(world, {"01.0010": 100, "01.0020": 5, "01.0030": 2})
    lines = [
        ("1.10.", "Stahl", "60", "TNE", "410", "24600"),
        ("1 10", "Stahl", "40", "TNE", "410", "16400"),
        ("1.20", "Stahl", "5", "KGM", "450", "2250"),
        ("9.9", "Kran", "1", "H87", "100", "101"),
        ("10", "Stoffpreisgleitung", "1", "C62", "50", "50"),
    ]
    client = client_of(world.an)
    preview, made = upload(client, world, ubl(lines))
    assert "davon 2 ohne passende Position" in preview
    assert "wird in t abgerechnet, die Zeile in kg" in preview
    assert any("101,00" in finding for finding in made.befunde)
    client.post(url("submit", made), signed(client, url("submit", made)))
    assert "ohne passende Position: 2" in now(made).blockers[0]
    kilos, crane = made.zeilen.filter(position=None)
    decisions = {
        f"position_{kilos.pk}": "1.20",
        f"grund_{kilos.pk}": "t gemeint",
        f"grund_{crane.pk}": "Nebenleistung",
    }
    client_of(world.bau).post(url("clarify", made), decisions)
    statement = now(made).statement
    assert [(n.geprueft, n.ep_gefordert) for n in statement.zeilen] == [(100, 410), (5, None), (0, None)]
    assert "gestrichen: Nebenleistung" in statement.korrekturen[1]
    assert "Stoffpreisgleitung: gefordert 50,00" in statement.korrekturen[2]
    assert approve(world, made).result.netto == D(42_250)


def test_an_invoice_in_another_currency_is_refused(world, client_of):
    data = ubl([("1.10", "Stahl", "1", "TNE", "400", "400")]).replace(b"EUR", b"CHF")
    preview, made = upload(client_of(world.an), world, data)
    assert ("nur in Euro" in preview, made) == (True, None)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("kosit_04.01a-INVOICE_ubl.xml", 9),
        ("corpus_EN16931_1_Teilrechnung.pdf", 4),
        ("corpus_zugferd_2p0_MINIMUM.pdf", 0),
        ("corpus_ubl-tc434-creditnote1.xml", 1),
    ],
)
def test_real_e_invoices_become_drafts_with_their_original(db, client_of, name, lines):
    world, data = (
        World(Lv((LvPosition("7", "Arbeit", D(1), "St", D(1)),))),
        sample(f"einvoice/{name}").read_bytes(),
    )
    client = client_of(world.pruefung)
    _, made = upload(client, world, data, art="beleg")
    assert (made.zeilen.count(), store.read(made.original)) == (lines, data)
    assert client.get(made.get_absolute_url()).status_code == 200
