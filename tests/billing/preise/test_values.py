from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, transaction
from django.urls import reverse

from billing.preise import services, values
from foundation.errors import Refusal
from foundation.months import Month
from tests.world import World

JANUARY = Month(2024, 1)


def betonstahl(world, **fields):
    fields = {"bezeichnung": "Betonstahl", "code": "24 10 62 100", "basis": "2021"} | fields
    return services.create_reihe(world.verwaltung, **fields)


def held(reihe):
    return {str(month): str(wert.wert) for month, wert in values.current([reihe])[reihe.pk].items()}


def typed(*rows, **fields):
    cells = {
        f"rows-{n}-{key}": cell
        for n, row in enumerate(rows)
        for key, cell in zip(("monat", "wert"), row, strict=True)
    }
    return {"rows-TOTAL_FORMS": len(rows), "rows-INITIAL_FORMS": 0, "quelle": "Destatis"} | cells | fields


def test_a_correction_is_a_new_version_with_a_reason(world, client_of):
    reihe = betonstahl(world)
    services.set_values(world.verwaltung, reihe, {JANUARY: D("88.4")}, "Destatis")
    assert services.set_values(world.verwaltung, reihe, {JANUARY: D("88.40")}, "Destatis") == []
    with pytest.raises(Refusal, match="01/2024 von 88,4 auf 88,6"):
        services.set_values(world.verwaltung, reihe, {JANUARY: D("88.6")}, "Destatis")
    services.set_values(world.verwaltung, reihe, {JANUARY: D("88.6")}, "Destatis", "Tippfehler")
    assert held(reihe) == {"01/2024": "88.6"}
    page = client_of(world.bau).get(reihe.get_absolute_url()).text
    assert "<del>88,4</del>" in page and "Tippfehler" in page and "dl-de/by-2-0" in page
    with pytest.raises(DatabaseError), transaction.atomic():
        reihe.werte.update(wert=D(1))


def test_a_rate_keeps_every_digit_and_all_series_take_one_query(world, django_assert_num_queries):
    kurs, empty = services.create_reihe(world.verwaltung, bezeichnung="Dollar", art="kurs"), betonstahl(world)
    services.set_values(world.verwaltung, kurs, {JANUARY: D("1.0905136363636363")}, "EZB")
    with django_assert_num_queries(1):
        found = values.current([kurs, empty])
    assert (found[kurs.pk][JANUARY].wert, found[empty.pk]) == (D("1.0905136363636363"), {})


@pytest.mark.parametrize(
    ("month", "value"), [(JANUARY, "0"), (JANUARY, "-1"), (JANUARY, "NaN"), (Month(2199, 1), "100")]
)
def test_an_impossible_value_saves_nothing(world, month, value):
    reihe = betonstahl(world)
    with pytest.raises(Refusal, match=str(month)):
        services.set_values(world.verwaltung, reihe, {Month(2023, 1): D(90), month: D(value)}, "Destatis")
    assert held(reihe) == {}


def test_a_series_has_a_base_and_a_name_of_its_own(world):
    assert str(betonstahl(world)) == "241062100 Betonstahl (2021=100)"
    with pytest.raises(Refusal, match="gibt es schon"):
        betonstahl(world, basis="2021 = 100")
    with pytest.raises(Refusal, match="Basisjahr"):
        betonstahl(world, basis="")


def test_staff_read_and_only_the_verwaltung_writes(world, client_of):
    reihe = betonstahl(world)
    services.set_values(world.verwaltung, reihe, {JANUARY: D("88.4")}, "Destatis")
    assert "01/2024" in client_of(world.bau).get(reverse("preise:list")).text
    assert client_of(world.revision).get(reihe.get_absolute_url(), {"export": "xlsx"}).status_code == 200
    assert client_of(world.revision).get(reverse("preise:werte", args=[reihe.pk])).status_code == 403
    for outsider in (world.an, World().verwaltung):
        assert client_of(outsider).get(reihe.get_absolute_url()).status_code == 404
        with pytest.raises(PermissionDenied):
            services.set_values(outsider, reihe, {Month(2024, 2): D(90)}, "Destatis")


def test_the_grid_saves_all_rows_or_none(world, client_of):
    reihe, client = betonstahl(world), client_of(world.verwaltung)
    url = reverse("preise:werte", args=[reihe.pk])
    assert "mehreren Zeilen" in client.post(url, typed(("1/2024", "88,4"), ("01/2024", "90"))).text
    page = client.post(url, typed(("1/2024", "88,4"), ("2/2024", "0"))).text
    assert "Zeile 2, Wert: Der Wert muss größer als null sein." in page and 'value="88,4"' in page
    assert held(reihe) == {}
    client.post(url, typed(("1/2024", "88,4"), ("", ""), ("2/2024", "90,3")))
    assert held(reihe) == {"01/2024": "88.4", "02/2024": "90.3"}


@pytest.mark.parametrize(
    ("target", "followed"), [("/vertraege/", True), ("//example.org/", False), ("x", False)]
)
def test_creating_returns_only_to_a_page_of_this_site(world, client_of, target, followed):
    url = f"{reverse('preise:create')}?next={target}"
    reply = client_of(world.verwaltung).post(url, {"art": "bunker", "bezeichnung": "MGO Rotterdam"})
    assert reply.url == (target if followed else world.behoerde.reihen.get().get_absolute_url())
