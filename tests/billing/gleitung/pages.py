"""Posting the clause's forms as a browser would."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.world import PASSWORD, client_of

PDF = b"%PDF-1.4 scan"


def url(name, row):
    return reverse(f"gleitung:{name}", args=[row.pk])


def text(response):
    return response.content.decode().replace("\xa0", " ")


def page(user, name, row, **query):
    response = client_of(user).get(url(name, row), query)
    assert response.status_code == 200
    return text(response)


def file(name="scan.pdf", data=PDF):
    return SimpleUploadedFile(name, data)


def grid(*rows):
    cells = {f"rows-{n}-{key}": value for n, row in enumerate(rows) for key, value in row.items()}
    return cells | {"rows-TOTAL_FORMS": len(rows), "rows-INITIAL_FORMS": 0}


def shown(response):
    """The values of a form and its grids as the page shows them."""
    grids = response.context["grids"]
    forms = [response.context["form"], *(f for g in grids for f in (g.management_form, *g.forms))]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def resubmit(user, address, **changes):
    client = client_of(user)
    return client.post(address, shown(client.get(address)) | changes)


def sign(world, address):
    return resubmit(world.bau, address, secret=PASSWORD)


def upload(user, vertrag, data, name="meldung.csv"):
    """The client and its preview."""
    client = client_of(user)
    address = reverse("imports:vertrag", args=[vertrag.pk]) + "?art=monatsmeldung"
    content = data.encode() if isinstance(data, str) else data
    return client, client.post(address, {"file": file(name, content)}, follow=True)


def confirm(client, preview, **answers):
    return client.post(preview.request["PATH_INFO"], answers, follow=True)
