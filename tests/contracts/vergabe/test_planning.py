import subprocess
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from contracts.vergabe import plan, stored_lv
from contracts.vergabe.models import Vergabe
from contracts.vergabe.services import planning
from contracts.vergabe.urls import urlpatterns
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.lv.model import Lv
from foundation.db.rows import fresh
from foundation.documents import queue, store
from foundation.errors import Refusal
from tests.contracts.vergabe.tender import LV, QUOTES, add_bid, add_stoff, tender
from tests.contracts.vertrag.lv.gaeb.files import XML
from tests.grids import grid_data
from tests.world import World


def failed(vergabe):
    return [finding.subject for finding in plan.context(fresh(vergabe))["findings"] if not finding.passed]


def test_a_stored_lv_comes_back_unchanged(world):
    lv = read_gaeb(XML)
    assert fresh(tender(world, lv)).lv.positionen == lv.positionen
    assert stored_lv.load(stored_lv.dump(lv)) == lv


def test_three_quotes_give_the_basiswert_and_the_share(world, client_of):
    vergabe = tender(world)
    add_stoff(world, vergabe, oz="1.10")
    page = client_of(world.revision).get(vergabe.get_absolute_url()).text
    assert "(290,00 + 300,00 + 311,00) ÷ 3 = 300,33" in page and "sind 60,066" in page
    assert failed(vergabe) == [] and "Stoff hinzufügen" not in page


def test_each_unmet_condition_is_named(world):
    vergabe = tender(
        world, fertigstellung=date(2013, 8, 1), schaetzwert=D(7_000_000), verzicht_ausgeschlossen=False
    )
    add_stoff(world, vergabe, preisrisiko="")
    assert failed(vergabe) == [
        "Bauzeit",
        "Betonstahl: Preisrisiko",
        "Betonstahl: Stoffkostenanteil",
        "Betonstahl: OZ 01.0010",
        "Nebenangebote",
    ]


def test_grades_of_one_material_reach_the_share_together(world):
    vergabe = tender(world, schaetzwert=D(7_000_000))
    add_stoff(world, vergabe)
    add_stoff(world, vergabe, oz="01.0020", name="Betonstahl verzinkt", gp_nummer="241062100")
    assert failed(vergabe) == []


def test_two_quotes_make_no_verzeichnis_unless_they_are_tenders_with_a_reason(world):
    vergabe = tender(world)
    stoff = add_stoff(world, vergabe, preise=QUOTES[:2])
    with pytest.raises(Refusal, match="mindestens 3 Lieferanten"):
        planning.request_pdf(world.verwaltung, vergabe, "verzeichnis")
    add_stoff(
        world, vergabe, stoff=stoff, preise=QUOTES[:2], aus_ausschreibungen=True, grund_herkunft="Absagen"
    )
    assert plan.entries(vergabe)[0].basiswert.value == D(295)


def test_a_refused_change_keeps_the_stoff(world):
    vergabe = tender(world)
    stoff = add_stoff(world, vergabe)
    with pytest.raises(Refusal, match="gibt es im LV nicht"):
        add_stoff(world, vergabe, stoff=stoff, oz="09.0010")
    with pytest.raises(Refusal, match="Jemand anderes"):
        add_stoff(world, vergabe, stoff=stoff, oz="01.0020", seen=0)
    assert (stoff.positionen.get().oz, stoff.preise.count()) == ("01.0010", 3)


def test_the_lv_stays_while_something_rests_on_it(world):
    vergabe = tender(world)
    stoff = add_stoff(world, vergabe)
    with pytest.raises(Refusal, match=r"01\.0010"):
        planning.set_lv(world.verwaltung, vergabe, Lv(LV.positionen[1:], LV.abschnitte))
    planning.remove_stoff(world.verwaltung, stoff)
    add_bid(world, vergabe, "Bieter A", 400)
    with pytest.raises(Refusal, match="schon Angebote"):
        planning.set_lv(world.verwaltung, vergabe, LV)


def test_dates_must_follow_each_other(world):
    with pytest.raises(Refusal, match="liegt vor „Ende der Angebotsfrist“"):
        tender(world, eroeffnung=date(2012, 12, 1))


def test_an_lv_is_typed_and_opens_again(world, client_of):
    vergabe, client = tender(world, None), client_of(world.verwaltung)
    url = reverse("vergabe:lv-type", args=[vergabe.pk])
    section = {"oz": "01", "kurztext": "Brücke"}
    line = {"oz": "01.0010", "kurztext": '"Rohr" 2"', "menge": "1,250", "einheit": "t", "art": "wahl"}
    assert "Zeile 3" in client.post(url, grid_data([section, {}, line | {"einheit": ""}])).text
    client.post(url, grid_data([section, line]))
    (position,) = fresh(vergabe).lv.positionen
    assert (position.kurztext, position.menge, position.abschnitt) == ('"Rohr" 2"', D("1.25"), "01")
    assert not position.in_summe and 'value="wahl" selected' in client.get(url).text


def test_an_lv_is_pasted(world, client_of):
    vergabe = tender(world, None)
    url = reverse("vergabe:lv-paste", args=[vergabe.pk])
    client_of(world.verwaltung).post(url, {"text": "01.0010\tBetonstahl\t1.200,5\tt"})
    assert fresh(vergabe).lv.positionen[0].menge == D("1200.5")


def test_the_verzeichnis_tells_bidders_nothing_internal_and_ages_with_the_plan(world, client_of):
    vergabe, client = tender(world), client_of(world.verwaltung)
    stoff = add_stoff(world, vergabe)
    add_bid(world, vergabe, "Bieter A", 400)
    for paper in ("verzeichnis", "verzeichnis", "vermerk"):
        client.post(reverse(f"vergabe:{paper}", args=[vergabe.pk]))
    queue.run_pending()
    verzeichnis, vermerk = (
        subprocess.check_output(["pdftotext", "-layout", store.path(pdf), "-"], text=True)
        for pdf in store.of(vergabe).filter(sealed=True)
    )
    assert "300,33 €/t" in verzeichnis and "11/2012" in verzeichnis
    for internal in ("Lieferant 1", "100.000,00", "Bieter A"):
        assert internal in vermerk and internal not in verzeichnis
    add_bid(world, vergabe, "Bieter B", 410)
    assert [d.purpose for d in client.get(vergabe.get_absolute_url()).context["outdated"]] == ["vermerk"]
    add_stoff(world, vergabe, stoff=stoff)
    assert len(client.get(vergabe.get_absolute_url()).context["outdated"]) == 2


def test_only_verwaltung_and_revision_of_the_authority_see_a_tender(world, client_of):
    vergabe = tender(world)
    ids = {
        "vergabe_id": vergabe,
        "stoff_id": add_stoff(world, vergabe),
        "angebot_id": add_bid(world, vergabe, "A", 1),
    }
    verwaltung, revision, *outsiders = map(
        client_of, (world.verwaltung, world.revision, world.bau, world.an, World().verwaltung)
    )
    for route in urlpatterns:
        url = reverse(
            f"vergabe:{route.name}", kwargs={name: ids[name].pk for name in route.pattern.converters}
        )
        method = "post" if route.default_args else "get"
        readable = route.name in ("list", "detail", "history", "lv", "vorlage", "wertung")
        assert getattr(verwaltung, method)(url).status_code == (302 if route.default_args else 200), url
        assert getattr(revision, method)(url).status_code == (200 if readable else 403), url
        if route.pattern.converters:
            assert {getattr(client, method)(url).status_code for client in outsiders} == {404}, url
    assert not Vergabe.objects.visible_to(world.bau).exists()
    with pytest.raises(PermissionDenied):
        planning.set_lv(world.revision, vergabe, LV)
