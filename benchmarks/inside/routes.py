"""Every page of the URL table, with the generated contract's rows as its arguments."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from django.apps import apps
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone

from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import User
from foundation.documents.models import Document, Job
from foundation.imports import services as imports
from foundation.journal.models import Entry
from tests.world import client_of

ROLES = ("Bauüberwachung", "Auftragnehmer", "Verwaltung", "Rechnungsprüfung", "Revision", "Anordnung")
EXPORT = "?export=xlsx"


@dataclass(frozen=True)
class Page:
    name: str
    variant: str
    """The route and the kind of its rows: the same at every size."""
    role: str
    is_download: bool
    query: str = ""


def routes(patterns: Any = None, prefix: str = "", outer: tuple[str, ...] = ()) -> dict[str, tuple[str, ...]]:
    """The names of each route's arguments."""
    found = {}
    for each in get_resolver().url_patterns if patterns is None else patterns:
        arguments = (*outer, *each.pattern.converters)
        if isinstance(each, URLResolver):
            found |= routes(each.url_patterns, f"{each.namespace}:" if each.namespace else prefix, arguments)
        else:
            found[prefix + each.name] = arguments
    return found


def _newest(rows: Any, *fields: str) -> dict[str, int]:
    """One row for each combination of these fields' values."""
    return {" ".join(map(str, kind)): pk for pk, *kind in rows.order_by("pk").values_list("pk", *fields)}


def _arguments(vertrag: Vertrag) -> dict[str, dict[str, Any]]:
    """For each argument its values, by a label."""
    vergabe = apps.get_model("vergabe.Vergabe").objects.get(behoerde=vertrag.behoerde)
    sheets = vertrag.berechnungen.filter(status="bestaetigt").order_by("pk").values_list("blatt", "pk")
    # After the long sheet comes one more, whose quantity is not reported yet.
    (usual, usual_worked), (long, long_worked) = sheets[0], sheets.reverse()[1]
    others = Nachweis.objects.filter(vertrag=vertrag).exclude(art="aufmassblatt", status="unterzeichnet")
    one: dict[str, Any] = {
        "vertrag": vertrag,
        "vergabe": vergabe,
        "behoerde": vertrag.behoerde,
        "firma": vertrag.firma,
        "user": vertrag.mitglieder.earliest("pk").user,
        "mitglied": vertrag.mitglieder.earliest("pk"),
        "position": vertrag.positionen.first(),
        "abschnitt": vertrag.abschnitte.first(),
        "eintrag": vertrag.verzeichnis.first(),
        "reihe": vertrag.verzeichnis.earliest("pk").reihe,
        "zeile": vertrag.meldezeilen.first(),
        "messung": Nachweis.objects.get(pk=usual).messungen.first(),
        "stoff": vergabe.stoffe.first(),
        "angebot": vergabe.angebote.first(),
        "abzug": vertrag.abzuege.first(),
        "buergschaft": vertrag.buergschaften.first(),
        "document": Document.objects.filter(akte=vertrag.akte).first(),
        "entry": Entry.objects.filter(akte=vertrag.akte).last(),
        "job": Job.objects.last(),
        "upload": imports.receive(
            vertrag.mitglieder.earliest("pk").user,
            vertrag,
            "Meldung.csv",
            f"OZ;Monat;Menge;Einheit\n01.0010;{vertrag.auftragsdatum:%m/%Y};1;t\n".encode(),
        ),
    }
    for label in ("rechnung.Zahlung", "rechnung.Mitteilung", "revision.Bemerkung"):
        one[label.partition(".")[2].lower()] = apps.get_model(label).objects.filter(vertrag=vertrag).last()
    return {f"{name}_id": {"": row.pk} for name, row in one.items() if row} | {
        "nachweis_id": {"usual sheet": usual, "long sheet": long, **_newest(others, "art", "status")},
        "berechnung_id": {"usual sheet": usual_worked, "long sheet": long_worked}
        | _newest(vertrag.berechnungen.open(), "status"),
        "nachtrag_id": _newest(vertrag.nachtraege, "status"),
        "monatsmeldung_id": _newest(vertrag.meldungen, "status"),
        "rechnung_id": _newest(vertrag.rechnungen, "status", "vom_auftragnehmer"),
        "tag": {"": timezone.localdate()},
        "key": {"": "sicherheit"},
    }


def clients(vertrag: Vertrag) -> dict[str, Client]:
    made = {role: client_of(User.objects.get(behoerde=vertrag.behoerde, name=role)) for role in ROLES}
    for client in made.values():
        client.defaults["SERVER_NAME"] = "127.0.0.1"
    return made


def _variants(route: str, arguments: tuple[str, ...], values: Any) -> Iterator[tuple[str, str]]:
    target = f"{route.partition(':')[2]}_id"
    choices = [values.get(target if name == "target_id" else name, {}).items() for name in arguments]
    for chosen in product(*choices):
        labels = [label for label, _ in chosen if label]
        name = f"{route} ({', '.join(labels)})" if labels else route
        yield name, reverse(route, args=[value for _, value in chosen])


def paths(vertrag: Vertrag) -> dict[str, str]:
    """By variant."""
    values = _arguments(vertrag)
    return dict(pair for route, arguments in routes().items() for pair in _variants(route, arguments, values))


def discover(vertrag: Vertrag, visitors: dict[str, Client]) -> tuple[list[Page], list[str]]:
    """Each page as the first role that gets it, the start page as every role; and the routes that gave none.

    A route that only takes POST is in neither list.
    """
    pages, answered = [], set()
    for variant, path in paths(vertrag).items():
        route = variant.partition(" ")[0]
        for role, client in visitors.items():
            response = client.get(path)
            if response.status_code not in (200, 405):
                continue
            answered.add(route)
            if response.status_code == 200:
                is_file = response.has_header("Content-Disposition")
                pages.append(Page(f"start ({role})" if route == "start" else variant, variant, role, is_file))
                if not is_file and EXPORT[1:].encode() in response.content:
                    pages.append(Page(variant + EXPORT, variant, role, True, EXPORT))
            if route != "start":
                break
    return pages, [route for route in routes() if route not in answered]
