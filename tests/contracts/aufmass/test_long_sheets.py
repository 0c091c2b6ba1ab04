from django.urls import reverse

from contracts.aufmass.models import Messung
from tests import records


def long_draft(world):
    position = world.position("01.0030")
    return records.draft(
        world, [Messung(position=position, ansatz="2", text=f"Feld {n}.") for n in range(1, 202)]
    )


def test_a_long_sheet_is_read_in_pages_and_signed_whole(world, client_of):
    blatt, client = long_draft(world), client_of(world.bau)

    first = client.get(blatt.get_absolute_url()).text
    linked = client.get(blatt.messungen.last().get_absolute_url()).text
    signing = client.get(reverse("mengen:sign", args=[blatt.pk])).text

    assert "Feld 200." in first and "Feld 201." not in first
    assert 'id="zeile-201"' in linked and "Feld 200." not in linked
    assert "Feld 1." in signing and "Feld 201." in signing


def test_a_page_of_a_mengenberechnung_sums_its_positions_over_all_pages(world, client_of):
    berechnung = records.sign(world, long_draft(world)).berechnungen.get()

    assert "402,000" in client_of(world.bau).get(f"{berechnung.get_absolute_url()}?page=2").text
