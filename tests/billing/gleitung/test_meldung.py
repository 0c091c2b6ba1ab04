import subprocess
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from billing.gleitung.flags import flags
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.services import klausel, meldung
from billing.gleitung.worklist import items
from contracts.vertrag.models import Vertrag
from foundation.documents import queue, store
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import PDF, file, grid, page, resubmit, sign, text, url

LINE = {"oz": "1.10", "monat": "07/2013", "menge": "100", "einheit": "t"}


@pytest.fixture(autouse=True)
def _clause(world):
    b.agree_clause(world)


def amounts(world):
    return [line.betrag for line in b.result(world).zeilen]


def tasks(user):
    return [item.task for item in items(user, Vertrag.objects.visible_to(user))]


def test_typed_rows_take_a_month_or_a_day_and_unused_lines_drop_out(world):
    typed = {"rows-0-monat": "15.07.2013", "rows-0-menge": "1.234,5"}
    resubmit(world.an, url("new", world.vertrag), **typed)
    assert list(Zeile.objects.values_list("monat", "datum", "menge")) == [
        (b.JULY, date(2013, 7, 15), D("1234.5"))
    ]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"oz": "7.77"}, "Zeile 2, OZ: Die OZ „7.77“ gibt es im LV nicht."),
        ({"menge": "12x"}, "Zeile 2, Menge: „12x“ ist keine Zahl"),
        ({"menge": "-1"}, "Zeile 2, Menge: Die Menge darf nicht negativ sein"),
        ({"menge": ""}, "Zeile 2, Menge: Die Angabe fehlt."),
        ({"monat": "13/2013"}, "Zeile 2, Monat oder Tag: Bitte einen Monat"),
        ({"monat": "01.01.2099"}, "Zeile 2, Monat oder Tag: 01/2099 liegt in der Zukunft."),
        ({"einheit": "kg"}, "Zeile 2, Einheit: „kg“ passt nicht"),
        ({"nachgewiesen": "5"}, "nur bei einem Nachunternehmer"),
    ],
)
def test_a_typed_fault_is_named_and_the_input_kept(world, client_of, fault, message):
    response = client_of(world.an).post(
        url("new", world.vertrag), grid(LINE | {"beleg": "LS 9"}, LINE | fault)
    )
    assert message in text(response)
    assert 'value="LS 9"' in text(response)
    assert not Monatsmeldung.objects.exists()


def test_a_returned_meldung_counts_for_nothing_and_is_typed_again(world):
    first = b.submit(world, b.ROWS)
    assert tasks(world.bau) == ["Monatsmeldung Nr. 1 prüfen"]
    resubmit(world.bau, url("return", first), reason="Juli stimmt nicht")
    assert "Juli stimmt nicht" in page(world.an, "meldung", first)
    assert (tasks(world.bau), tasks(world.an)) == ([], ["Monatsmeldung Nr. 1 neu einreichen"])
    with pytest.raises(Refusal, match="zurückgegeben"):
        b.accept(world, first)
    resubmit(world.an, url("again", first), **{"rows-0-menge": "90"})
    b.accept(world, world.vertrag.meldungen.first())
    assert [line.counted for line in b.result(world).zeilen] == [90, 100, 1000]
    assert tasks(world.an) == []


def test_the_signature_covers_the_attachments_that_were_shown(world):
    submitted = b.submit(world, b.ROWS)
    seen = submitted.content_hash()
    resubmit(world.an, url("attach", submitted), anlagen=[file()])
    with pytest.raises(Refusal, match="hat sich geändert"):
        meldung.accept(world.bau, submitted, seen)
    signed = b.accept(world, submitted).content_hash()
    meldung.attach(world.an, submitted, [("später.pdf", PDF)])
    klausel.change_eintrag(world.verwaltung, b.entry(world), stoff="Stabstahl", reason="Name")
    assert submitted.content_hash() == signed


@pytest.mark.parametrize("accepted", [False, True])
def test_the_database_freezes_a_meldung_and_its_rows(world, accepted):
    (b.report if accepted else b.submit)(world, b.ROWS)
    row = Zeile.objects.first()
    for change in (
        lambda: Zeile.objects.update(menge=1),
        Zeile.objects.all().delete,
        row.copy(vertrag=world.vertrag, meldung=row.meldung, nr=9, rang=9).save,
        lambda: Monatsmeldung.objects.update(bemerkung="neu"),
    ):
        with pytest.raises(IntegrityError, match="Festgeschrieben"), transaction.atomic():
            change()


def test_only_the_parties_report_and_only_the_bauueberwachung_accepts(world):
    submitted = b.submit(world, b.ROWS)
    for user in (world.an, world.pruefung, world.verwaltung, world.revision):
        with pytest.raises(PermissionDenied):
            meldung.accept(user, submitted, submitted.content_hash())
    for user in (world.revision, world.other_contractor()):
        with pytest.raises(PermissionDenied):
            meldung.submit(user, world.vertrag, [b.row(world, *b.ROWS[0])])


def test_an_entry_of_another_contract_is_refused(world):
    row = b.row(world, *b.ROWS[0])
    reihe, world.vertrag = row.eintrag.reihe, world.contract()
    klausel.set_terms(world.verwaltung, world.vertrag, versand=b.VERSAND, eroeffnung=b.EROEFFNUNG)
    b.add_entry(world, "01.0010", reihe)
    with pytest.raises(Refusal, match="zu keinem Eintrag"):
        meldung.submit(world.an, world.vertrag, [row])


def test_staff_add_rows_with_a_reason_and_the_contractor_cannot_withdraw_them(world, client_of):
    client, data = client_of(world.bau), grid(LINE) | {"herkunft": "auftraggeber"}
    assert "nennen Sie den Grund" in text(client.post(url("new", world.vertrag), data))
    response = client.post(url("new", world.vertrag), data | {"bemerkung": "Nicht gemeldet"})
    with pytest.raises(Refusal, match="Feststellung des Auftraggebers"):
        meldung.send_back(world.an, Monatsmeldung.objects.get(), "Nein")
    sign(world, response.url)
    assert amounts(world) == [D("716.00")]


def test_delay_is_stated_after_acceptance_and_survives_the_contractors_correction(world):
    first = b.report(world)
    sign(world, resubmit(world.bau, url("delay", first), soll_monat="08/2013", reason="Frist versäumt").url)
    assert amounts(world) == [D("716.00"), D("972.00"), D("9720.00")]
    assert "<s>1.000,000 t</s>" in page(world.an, "meldung", first)
    delayed = Zeile.objects.standing().get(soll_monat=b.AUGUST)
    b.accept(world, meldung.submit(world.an, world.vertrag, [delayed.copy(soll_monat=None, ersetzt=delayed)]))
    assert amounts(world)[2] == D("9720.00")


def test_a_correction_splits_a_row_and_keeps_its_place_under_the_limit(world):
    b.report(world, [("01.0010", b.OCTOBER, 150), ("01.0010", b.OCTOBER, 150)])
    row = Zeile.objects.first()
    parts = [row.copy(menge=D(100), ersetzt=row), row.copy(menge=D(50), soll_monat=b.JULY, ersetzt=row)]
    pending = meldung.submit(world.bau, world.vertrag, parts, meldung.Cover("Teilverzug"))
    assert len(amounts(world)) == 2
    with pytest.raises(Refusal, match="noch keine Berichtigung"):
        meldung.submit(world.an, world.vertrag, [row.copy(ersetzt=row)])
    b.accept(world, pending)
    assert [line.counted for line in b.result(world).zeilen] == [100, 50, 50]


def test_a_returned_correction_leaves_the_row_standing(world):
    row = b.report(world).zeilen.first()
    meldung.send_back(
        world.bau, meldung.submit(world.an, world.vertrag, [row.copy(menge=D(1), ersetzt=row)]), "Nein"
    )
    assert amounts(world)[0] == D("716.00")
    b.accept(world, meldung.submit(world.an, world.vertrag, [row.copy(menge=D(0), ersetzt=row)]))
    assert amounts(world) == [D("972.00"), D("24550.00")]


def test_a_subcontractors_proof_is_handed_in_later(world):
    row = b.row(world, "01.0020", b.OCTOBER, 100, nachunternehmer="Subbau GmbH", beleg="LS 1")
    b.accept(world, meldung.submit(world.an, world.vertrag, [row]))
    assert amounts(world) == [0]
    assert "Nachweis fehlt" in {flag.kind for flag in flags(world.vertrag)}
    resubmit(world.an, url("correct", row), **{"rows-0-nachgewiesen": "2.000,00"}, anlagen=[file()])
    sign(world, url("accept", world.vertrag.meldungen.first()))
    assert amounts(world) == [D("2000.00")]
    assert not {"Nachweis fehlt", "Doppelter Beleg"} & {flag.kind for flag in flags(world.vertrag)}


def test_a_month_with_rows_takes_no_nil_report(world):
    b.submit(world, b.ROWS)
    assert "liegt schon eine Meldung vor" in text(
        resubmit(world.an, url("nil", world.vertrag), monat="07/2013")
    )


def test_the_contractor_gets_the_months_calculation_sealed(world, client_of):
    b.report(world, b.ROWS[:2])
    last = b.report(world, [b.ROWS[2], ("01.0020", Month(2013, 11), 5)])
    queue.run(queue.of(last).get(kind=meldung.PDF_JOB).pk)
    document = store.of(last, "meldung").get()
    data = client_of(world.an).get(document.get_absolute_url()).getvalue()
    printed = subprocess.run(
        ["pdftotext", "-", "-"], input=data, capture_output=True, check=True
    ).stdout.decode()
    assert document.sealed
    for part in ("24.550,00", "× 124,8 ÷ 115,2", "15.638,00", "fehlt der Wert für 11/2013"):
        assert part in " ".join(printed.split())
    assert "716,00" not in printed


def test_the_lists_lead_from_a_month_of_an_entry_to_its_meldung(world):
    b.report(world, b.ROWS[:1])
    b.report(world, b.ROWS[1:])
    found = page(world.revision, "zeilen", world.vertrag, eintrag="1", monat="2013-08")
    assert ("Monatsmeldung Nr. 2" in found, "Monatsmeldung Nr. 1" in found) == (True, False)
    assert "08/2013 bis 10/2013" in page(world.revision, "meldungen", world.vertrag)
