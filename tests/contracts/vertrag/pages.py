"""Posting the contract's forms as a browser would."""

from django.urls import reverse

from tests.grids import grid_data


def url(name, *rows):
    return reverse(name if ":" in name else f"vertrag:{name}", args=[row.pk for row in rows])


def rows(*lines):
    names = ("oz", "kurztext", "menge", "einheit", "ep", "art")
    return grid_data([dict(zip(names, line, strict=False)) for line in lines])


def submit(client, address, **changed):
    """Opens the form, changes these fields and sends it."""
    form = client.get(address).context["form"]
    values = {field.name: field.value() for field in form} | changed
    return client.post(address, {n: v for n, v in values.items() if v is not None and v is not False})


def auftragssumme(world):
    world.vertrag.refresh_from_db()
    return world.vertrag.auftragssumme
