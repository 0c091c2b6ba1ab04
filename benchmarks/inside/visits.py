"""Requests a page through all middleware, and measures processor time and queries."""

import gc
import time
from dataclasses import astuple
from typing import Any

from django.db import connection
from django.test import Client

from benchmarks.inside import routes
from contracts.vertrag.models import Vertrag
from foundation.journal import memo

QUICK_SECONDS = 0.25


def visit(client: Client, path: str, *, first: bool) -> tuple[float, int]:
    """Seconds and queries. A first view finds nothing remembered."""
    if first:
        memo.forget()
    queries = []

    def counted(execute: Any, sql: str, *rest: Any) -> Any:
        # A session is written at most once a minute, whichever page is asked for.
        if not sql.startswith(('UPDATE "django_session"', "BEGIN", "SAVEPOINT", "RELEASE")):
            queries.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(counted):
        start = time.process_time()
        response = client.get(path)
        response.getvalue()
        seconds = time.process_time() - start
    assert response.status_code == 200, f"{path} answers {response.status_code}"
    return seconds, len(queries)


def timed(client: Client, path: str) -> dict[str, Any]:
    """A first view and a repeated one. A quick page is measured twice, and the faster round counts."""
    views = [[visit(client, path, first=first) for first in (True, False)]]
    if views[0][0][0] < QUICK_SECONDS:
        views.append([visit(client, path, first=first) for first in (True, False)])
    first, repeated = (min(kind) for kind in zip(*views, strict=True))
    return {"first": first[0], "repeated": repeated[0], "queries": [first[1], repeated[1]]}


def discover() -> Any:
    vertrag = Vertrag.objects.earliest("pk")
    pages, missed = routes.discover(vertrag, routes.clients(vertrag))
    return [astuple(page) for page in pages], missed


def measure(wanted: list[list[Any]]) -> dict[str, Any]:
    """`wanted` are pages as `discover` found them in any installation. A download is made once."""
    vertrag = Vertrag.objects.earliest("pk")
    visitors, paths, found = routes.clients(vertrag), routes.paths(vertrag), {}
    visitors[routes.ROLES[0]].get("/")
    gc.freeze()
    for page in (routes.Page(*each) for each in wanted):
        client, path = visitors[page.role], paths[page.variant] + page.query
        memo.forget()
        gc.collect()
        if page.is_download:
            seconds, queries = visit(client, path, first=True)
            found[page.name] = {"first": seconds, "queries": [queries]}
        else:
            found[page.name] = timed(client, path)
    return found
