"""The running contract's Stundenlohnzettel and Wiegescheine."""

from datetime import date, time, timedelta
from decimal import Decimal as D

from django.utils import timezone

from contracts.stundenlohn import services as stundenlohn
from contracts.stundenlohn.models import Art, Stundenlohnzettel, Stundenzeile
from contracts.vertrag.models import Position
from contracts.wiegeschein import days
from contracts.wiegeschein import services as wiegeschein
from contracts.wiegeschein.models import Wiegeschein
from stoffpreis.demo.office import Site


def _hours(site: Site, datum: date, leistung: str, worker: Position, machine: Position) -> Stundenlohnzettel:
    lines = [
        Stundenzeile(position=worker, bezeichnung="Facharbeiter 1", merkmal="Lohngruppe 4", menge=D(8)),
        Stundenzeile(position=worker, bezeichnung="Facharbeiter 2", merkmal="Lohngruppe 4", menge=D("6.5")),
        Stundenzeile(
            art=Art.GERAET, position=machine, bezeichnung="Kettenbagger 3", merkmal="18 t", menge=D(4)
        ),
    ]
    draft = Stundenlohnzettel(datum=datum, ort="Station 0+180", leistung=leistung)
    return site.sign(stundenlohn.create_zettel(site.office.an, site.vertrag, draft, lines), site.office.an)


def record_hours(site: Site, worker: Position, machine: Position) -> None:
    """One signed with an objection, and one whose six Werktage are running."""
    bau = site.office.bau
    signed = _hours(site, date(2026, 6, 10), "Unbekannte Leitung freilegen", worker, machine)
    stundenlohn.object_to(bau, signed, signed.content_hash(), {1: (D("7.5"), "Pause nicht abgezogen")})
    site.sign(signed, bau)
    _hours(
        site, timezone.localdate() - timedelta(days=2), "Böschung nach Starkregen sichern", worker, machine
    )


def record_deliveries(site: Site, position: Position) -> None:
    day, office = date(2026, 6, 24), site.office
    loads = [
        ("MU-ST 101", "39.62", "14.38"),
        ("MU-ST 214", "39.84", "14.92"),
        ("MU-ST 101", "39.10", "14.34"),
    ]
    usual = {
        "datum": day,
        "position": position,
        "lieferwerk": "Mischwerk Musterstadt",
        "waegegut": "AC 22 T N",
    }
    tickets = [
        Wiegeschein(
            scheinnummer=str(40117 + n),
            uhrzeit=time(7 + n, 20),
            baustelle="K 12",
            fahrzeug=lorry,
            brutto=D(brutto),
            tara=D(tara),
            **usual,
        )
        for n, (lorry, brutto, tara) in enumerate(loads)
    ]
    wiegeschein.create_scheine(office.an, site.vertrag, tickets)
    for person in (office.an, office.bau):
        seen = days.content_hash(days.to_sign(person, site.vertrag, day))
        wiegeschein.sign_day(person, site.vertrag, day, seen, notify=False)
