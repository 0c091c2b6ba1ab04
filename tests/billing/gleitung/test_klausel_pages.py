import io
from decimal import Decimal as D

import pytest
from python_calamine import CalamineWorkbook

from billing.gleitung.flags import flags
from billing.gleitung.forms.klausel import EintragForm
from billing.gleitung.services import klausel
from foundation.documents import queue, store
from foundation.errors import Refusal
from foundation.journal.models import Entry
from foundation.months import Month
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import page, resubmit, shown, text, url


def test_verwaltung_agrees_the_clause_and_is_led_to_the_missing_values(world):
    user, vertrag = world.verwaltung, world.vertrag
    assert "Gleitklausel anlegen" in page(user, "klausel", vertrag)
    resubmit(user, url("terms", vertrag), versand="11/2012", eroeffnung="01/2013")
    assert "es gibt noch keine passende" in page(user, "eintrag-add", vertrag)
    reihe = b.series(world, "Betonstahl", {b.VERSAND: "117.3"}, basis="2010")
    fields = {"position": "1.10", "stoff": "Betonstahl", "reihe": reihe.pk}
    assert "Der Basiswert 1 fehlt." in text(resubmit(user, url("eintrag-add", vertrag), **fields))
    resubmit(user, url("eintrag-add", vertrag), **fields, basiswert_1="300,00")
    index = page(user, "klausel", vertrag)
    assert "300,00 €/t (Basiswert 1)" in index
    assert "fehlt der Wert für 01/2013" in index
    assert f"/preisreihen/{reihe.pk}/werte/" in index
    assert "Es ist der Monat der Eröffnung" in page(world.an, "stand", vertrag)
    assert "Es ist der Monat der Eröffnung" in page(world.an, "eintrag", b.entry(world))


@pytest.mark.parametrize(
    ("terms", "prices"),
    [
        ({"art": "225"}, {"basiswert_1", "basiswert_2"}),
        ({"art": "225a"}, {"basiswert_2"}),
        ({"art": "225a", "selbstbehalt_basis": "kalkulierter_preis"}, {"basiswert_2", "kalkulierter_preis"}),
        ({"art": "376-B"}, {"treibstoff", "marktpreis", "dichte", "basiswert_2"}),
    ],
)
def test_the_entry_form_has_only_the_prices_of_its_clause(world, terms, prices):
    rates = b.series(world, "Dollar", {}, art="kurs")
    agreed = klausel.set_terms(
        world.verwaltung, world.vertrag, versand=b.VERSAND, eroeffnung=b.EROEFFNUNG, kursreihe=rates, **terms
    )
    assert EintragForm(agreed, None).fields.keys() & {"treibstoff", *klausel.PRICES} == prices


def test_a_change_after_acceptance_needs_a_reason_and_is_journalled(world):
    b.agree_clause(world)
    b.report(world)
    with pytest.raises(Refusal, match="Grund"):
        klausel.change_eintrag(world.verwaltung, b.entry(world), basiswert_1=D(310))
    resubmit(world.verwaltung, url("eintrag-edit", b.entry(world)), basiswert_1="310", reason="Zahlendreher")
    assert b.entry(world).basiswert_1 == 310
    assert "Basiswert 1 in € von 300 auf 310. Grund: Zahlendreher" in Entry.objects.latest("pk").text


def test_what_rows_rest_on_cannot_be_changed_or_removed(world):
    b.agree_clause(world)
    b.report(world, b.ROWS[:1])
    other = b.series(world, "Andere", {}, basis="2015")
    for change in ({"reihe": other}, {"einheit": "kg"}, {"position": world.position("01.0030")}):
        with pytest.raises(Refusal, match="beruhen schon"):
            klausel.change_eintrag(world.verwaltung, b.entry(world), reason="x", **change)
    with pytest.raises(Refusal, match="Der Eintrag bleibt"):
        klausel.remove_eintrag(world.verwaltung, b.entry(world), "x")
    resubmit(world.verwaltung, url("eintrag-remove", b.entry(world, "01.0020")), reason="Irrtum")
    assert world.vertrag.verzeichnis.count() == 1


def test_the_second_of_two_editors_is_told(world, client_of):
    b.agree_clause(world)
    client, address = client_of(world.verwaltung), url("terms", world.vertrag)
    opened = shown(client.get(address))
    client.post(address, opened | {"bagatell_prozent": "1"})
    assert "inzwischen gespeichert" in text(client.post(address, opened | {"bagatell_prozent": "3"}))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"faktor": D(0)}, "größer als null"),
        ({"faktor": D("0.1234567")}, "Faktor"),
        ({"stoff": "betonstahl"}, "steht schon"),
    ],
)
def test_a_faulty_entry_is_refused(world, fields, message):
    reihe = b.agree_clause(world)
    with pytest.raises(Refusal, match=message):
        b.add_entry(world, "01.0010", reihe, **{"stoff": "Draht"} | fields)


def test_a_position_of_another_contract_is_refused(world):
    reihe = b.agree_clause(world)
    foreign = world.contract().positionen.first()
    with pytest.raises(Refusal, match="in diesem Vertrag"):
        klausel.add_eintrag(world.verwaltung, world.vertrag, position=foreign, stoff="Stahl", reihe=reihe)


def test_the_municipal_selbstbehalt_is_labelled_and_asks_for_its_prices(world):
    b.agree_clause(world)
    klausel.set_terms(world.verwaltung, world.vertrag, selbstbehalt_basis="kalkulierter_preis")
    index = page(world.an, "klausel", world.vertrag)
    assert "Abweichung vom Formblatt" in index
    assert "braucht den kalkulierten Stoffpreis" in index
    with pytest.raises(Refusal, match=r"OZ 01\.0010"):
        b.case(world)


def test_the_standing_shows_totals_formulas_and_a_forecast(world):
    b.agree_clause(world)
    b.report(world, b.ROWS[:2])
    assert "× 118,0 ÷ 115,2" in page(world.revision, "eintrag", b.entry(world))
    # At an unchanged price the remaining 1.000 t are priced as in October, as in the published example.
    assert "15.638,00 €" in page(world.revision, "stand", world.vertrag, change_percent="0")
    assert "größer als −100" in page(world.revision, "stand", world.vertrag, change_percent="-100")


def test_the_standing_tells_what_the_mengenbuch_does_not_cover(world, client_of):
    b.agree_clause(world)
    b.report(world)
    context = client_of(world.bau).get(url("stand", world.vertrag)).context
    assert (context["result"].erstattung, context["booked"].erstattung) == (D(15638), 0)


def test_charts_may_use_their_style_and_nothing_else(world, client_of):
    b.agree_clause(world)
    b.report(world)
    for address in (url("saldo-chart", world.vertrag), url("price-chart", b.entry(world))):
        response = client_of(world.an).get(address)
        assert response["Content-Type"] == "image/svg+xml"
        assert response["Content-Security-Policy"].startswith("default-src 'none'; style-src 'unsafe-inline'")


def _cells(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [c for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for c in row]


def test_a_small_workbook_comes_at_once_and_a_large_one_from_a_job(world, client_of, monkeypatch):
    b.agree_clause(world)
    b.report(world)
    client, address = client_of(world.revision), url("export", world.vertrag)
    assert 15638 in _cells(client.get(address).getvalue())
    monkeypatch.setattr("contracts.vertrag.exports.ROWS_AT_ONCE", 2)
    client.post(address)
    client.post(address)
    queue.run(queue.of(world.vertrag).get().pk)
    assert 15638 in _cells(store.read(store.of(world.vertrag, "export").get()))
    assert "Stoffpreisgleitung.xlsx" in text(client.get(address))


def test_a_gap_is_excused_on_its_page(world):
    b.agree_clause(world)
    resubmit(world.pruefung, url("luecke", b.entry(world)), stoffmenge="12,5", reason="Beigestellt")
    assert "Bis zu 12,5 t bleiben ohne Meldung" in page(world.an, "eintrag", b.entry(world))


def test_the_months_must_be_in_order(world):
    with pytest.raises(Refusal, match="nach der Eröffnung"):
        klausel.set_terms(world.verwaltung, world.vertrag, versand=Month(2013, 2), eroeffnung=b.EROEFFNUNG)


def test_of_two_people_who_agree_the_clause_at_once_the_second_is_told(world, client_of):
    client, address = client_of(world.verwaltung), url("terms", world.vertrag)
    form = shown(client.get(address)) | {"versand": "11/2012"}
    client.post(address, form | {"eroeffnung": "01/2013"})
    assert "inzwischen gespeichert" in client.post(address, form | {"eroeffnung": "02/2013"}).text


def test_auditors_see_a_factor_that_changed_after_rows_were_accepted(world):
    b.agree_clause(world)
    klausel.change_eintrag(world.verwaltung, b.entry(world), faktor=D(3))
    b.report(world)
    klausel.change_eintrag(world.verwaltung, b.entry(world), faktor=D(2), reason="Tippfehler")
    (text,) = [flag.text for flag in flags(world.vertrag) if flag.kind == "Nach Annahme geändert"]
    assert text == "Verzeichnis, OZ 01.0010, Betonstahl geändert: Faktor von 3 auf 2. Grund: Tippfehler"


def test_a_series_that_never_gave_a_base_price_can_be_exchanged_after_acceptance(world):
    right, empty = b.agree_clause(world), b.series(world, "Falsch", {}, basis="2021")
    klausel.change_eintrag(world.verwaltung, b.entry(world), reihe=empty)
    b.report(world)
    klausel.change_eintrag(world.verwaltung, b.entry(world), reihe=right, reason="Falsche Reihe")
    assert b.result(world).erstattung == D("15638.00")
    assert "reihe" in klausel.fixed_fields(b.entry(world))
