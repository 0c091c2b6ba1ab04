"""Posting the contract's forms as a browser would."""

from django.urls import reverse


def url(name, *rows):
    return reverse(name if ":" in name else f"vertrag:{name}", args=[row.pk for row in rows])


def rows(*lines):
    data = {"rows-TOTAL_FORMS": len(lines), "rows-INITIAL_FORMS": 0}
    for index, line in enumerate(lines):
        names = ("oz", "kurztext", "menge", "einheit", "ep", "art")
        data |= {f"rows-{index}-{name}": value for name, value in zip(names, line, strict=False)}
    return data


def submit(client, address, **changed):
    """Opens the form, changes these fields and sends it."""
    form = client.get(address).context["form"]
    values = {field.name: field.value() for field in form} | changed
    return client.post(address, {n: v for n, v in values.items() if v is not None and v is not False})


def auftragssumme(world):
    world.vertrag.refresh_from_db()
    return world.vertrag.auftragssumme
