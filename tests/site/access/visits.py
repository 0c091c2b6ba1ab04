"""Requests that leave nothing behind, and what they showed and wrote."""

import re
from io import BytesIO
from zipfile import ZipFile

from django.conf import settings
from django.db import connection
from django.test import Client
from lxml import html

from tests.site.access.scene import undone
from tests.world import client_of

_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "(\w+)"')


class Visitor:
    def __init__(self, scene):
        self.client = Client()
        people = {letter: user for letter, user in scene.people.items() if user}
        self.sessions = {letter: client_of(user).session.session_key for letter, user in people.items()}

    def __call__(self, who, url, method="GET", data=None):
        """The response, with `body`, and in `written` the tables that were written to."""
        written = set()

        def watch(execute, sql, *rest):
            if found := _WRITE.match(sql):
                written.add(found[1])
            return execute(sql, *rest)

        self.client.cookies.clear()
        if who in self.sessions:
            self.client.cookies[settings.SESSION_COOKIE_NAME] = self.sessions[who]
        with undone(), connection.execute_wrapper(watch):
            response = self.client.generic(method, url) if data is None else self.client.post(url, data)
            response.body = response.getvalue()
        response.written = written - {"django_session"}
        return response


def parts(data, name=""):
    """A file as (name, bytes), or every file in it where it is a zip, as workbooks are."""
    if not data.startswith(b"PK\x03\x04"):
        yield name, data
        return
    with ZipFile(BytesIO(data)) as archive:
        for member in archive.namelist():
            yield from parts(archive.read(member), member)


def holds(data, text):
    return any(text.encode() in content for _, content in parts(data))


def as_shown(response):
    """What the page's form would send if nothing were typed."""
    forms = html.fromstring(response.body).xpath("//main//form[@method='post']")
    return dict(max(forms, key=lambda form: len(form.inputs)).form_values()) if forms else {}


def fields_of(response):
    """The fields of the page's form and of the first row of each grid."""
    context = response.context or {}
    forms = [context["form"]] if "form" in context else []
    forms += [grid.forms[0] for grid in context.get("grids", ()) if grid.forms]
    return [field for form in forms for field in form]
