"""Reads a case from JSON, whole or not at all."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from billing.gleitung.klausel import fields
from billing.gleitung.klausel.fields import Reader, quoted, read_object
from billing.gleitung.klausel.model import Case, Entry, Klausel, PositionSums, Row, Series
from foundation.errors import Problem, ReadError
from foundation.months import Month

_MOST_PROBLEMS = 30

_CASE: dict[str, Reader] = {
    "format": fields.whole(1, 1),
    "rechnung": fields.one_of("abschlag", "schluss"),
    "klausel": fields.mapping,
    "positionen": fields.items,
    "verzeichnis": fields.items,
    "reihen": fields.mapping,
    "leistungen": fields.items,
    "hinweise": lambda value: tuple(fields.text(note) for note in fields.items(value)),
}
_KLAUSEL: dict[str, Reader] = {
    "art": fields.one_of("225", "225a", "376-B"),
    "eroeffnung": fields.month,
    "versand": fields.month,
    "nachkommastellen": fields.whole(0, 10),
    "bagatell_prozent": fields.percent,
    "selbstbeteiligung_prozent": fields.percent,
    "selbstbehalt_basis": fields.one_of("saldo", "kalkulierter_preis"),
    "kursreihe": fields.name,
    "ebv": fields.not_negative,
    "ebv_im_monatspreis": fields.flag,
}
_POSITION: dict[str, Reader] = {
    "oz": fields.name,
    "auftragssumme": fields.not_negative,
    "abrechnungssumme": fields.not_negative,
}
_ENTRY: dict[str, Reader] = {
    "id": fields.name,
    "oz": fields.name,
    "stoff": fields.name,
    "reihe": fields.name,
    "faktor": fields.positive,
    "limit": fields.not_negative,
    "basiswert_1": fields.positive,
    "basiswert_2": fields.positive,
    "kalkulierter_preis": fields.not_negative,
    "treibstoff": fields.one_of("bunker", "diesel"),
    "marktpreis": fields.positive,
    "dichte": fields.positive,
    "einheit": fields.text,
    "zeitpunkt": fields.text,
}
_ROW: dict[str, Reader] = {
    "eintrag": fields.text,
    "monat": fields.month,
    "menge": fields.not_negative,
    "stoffmenge": fields.not_negative,
    "soll_monat": fields.month,
    "nachunternehmer": fields.flag,
    "nachgewiesen": fields.not_negative,
    "beleg": fields.text,
}


def load_case(raw: bytes) -> Case:
    return parse_case(fields.decode(raw))


def parse_case(data: dict[str, Any]) -> Case:
    """Raises a ReadError that lists the faults of the head, or else those of the entries, or of the rows."""
    problems: list[Problem] = []
    top = read_object(data, _CASE, tuple(key for key in _CASE if key != "hinweise"), "", problems)
    if top is None:
        raise _refusal(problems)
    reihen = _series(top["reihen"], problems)
    positionen = _positions(top["positionen"], problems)
    terms = read_object(top["klausel"], _KLAUSEL, ("art", "eroeffnung"), "klausel", problems)
    if terms is None or problems:
        raise _refusal(problems)
    klausel = Klausel(**terms)
    problems.extend(Problem("klausel", cause) for cause in _klausel_faults(klausel, reihen))
    entries = _entries(top["verzeichnis"], klausel, positionen, reihen, problems)
    rows = () if problems else _rows(top["leistungen"], entries, problems)
    if problems:
        raise _refusal(problems)
    return Case(top["rechnung"], klausel, positionen, entries, reihen, rows, top.get("hinweise", ()))


def _refusal(problems: list[Problem]) -> ReadError:
    more = len(problems) - _MOST_PROBLEMS
    return ReadError(problems[:_MOST_PROBLEMS] + [Problem("", f"Weitere Fehler: {more}.")] * (more > 0))


def _series(data: dict[str, Any], problems: list[Problem]) -> dict[str, Series]:
    reihen: dict[str, Series] = {}
    for name, given in data.items():
        values: dict[Month, Decimal] = {}
        place = f"reihen, Reihe {quoted(name)}"
        try:
            reihen[fields.name(name)] = values
            months = fields.mapping(given)
        except ValueError as error:
            problems.append(Problem(place, fields.cause_of(error, given)))
            continue
        for month, value in months.items():
            try:
                values[fields.month(month)] = fields.positive(value)
            except ValueError as error:
                problems.append(Problem(f"{place}, Monat {quoted(month)}", fields.cause_of(error, value)))
    return reihen


def _positions(data: list[Any], problems: list[Problem]) -> dict[str, PositionSums]:
    positions = {}
    for number, item in enumerate(data, 1):
        place = f"positionen, Nr. {number}"
        if values := read_object(item, _POSITION, tuple(_POSITION), place, problems):
            if values["oz"] in positions:
                problems.append(Problem(place, f"Die OZ {quoted(values['oz'])} steht mehrfach in der Liste."))
            positions[values["oz"]] = PositionSums(**values)
    return positions


def _klausel_faults(klausel: Klausel, reihen: Mapping[str, Series]) -> Iterator[str]:
    if klausel.versand and klausel.versand > klausel.eroeffnung:
        yield f"Der Versand ({klausel.versand}) liegt nach der Eröffnung ({klausel.eroeffnung})."
    if klausel.art != "376-B":
        if klausel.kursreihe or klausel.ebv is not None:
            yield "„kursreihe“ und „ebv“ gibt es nur bei der Klausel 376-B."
    elif klausel.kursreihe is None:
        yield "Die Angabe „kursreihe“ fehlt; die Klausel 376-B braucht den Dollarkurs."
    elif klausel.kursreihe not in reihen:
        yield f"Die Kursreihe {quoted(klausel.kursreihe)} fehlt unter „reihen“."


def _entries(
    data: list[Any],
    klausel: Klausel,
    positions: Mapping[str, PositionSums],
    reihen: Mapping[str, Series],
    problems: list[Problem],
) -> dict[str, Entry]:
    entries = {}
    for number, item in enumerate(data, 1):
        place = f"verzeichnis, Nr. {number}"
        if values := read_object(item, _ENTRY, ("id", "oz", "stoff", "reihe"), place, problems):
            entry = Entry(**values)
            causes = list(_price_faults(entry, klausel))
            if entry.id in entries:
                causes.append(f"Die id {quoted(entry.id)} ist mehrfach vergeben.")
            if entry.oz not in positions:
                causes.append(f"Die OZ {quoted(entry.oz)} fehlt unter „positionen“.")
            if entry.reihe not in reihen:
                causes.append(f"Die Reihe {quoted(entry.reihe)} fehlt unter „reihen“.")
            problems.extend(Problem(f"{place} (OZ {quoted(entry.oz)})", cause) for cause in causes)
            entries[entry.id] = entry
    return entries


def _price_faults(entry: Entry, klausel: Klausel) -> Iterator[str]:
    """What the entry's kind of clause needs and lacks, or has and would ignore."""
    carried = entry.basiswert_2 is None
    needs: dict[str, object] = {}
    foreign: tuple[str, ...] = ("treibstoff", "marktpreis", "dichte")
    kind = f"Klausel {klausel.art}"
    if klausel.art == "225a":
        needs = {"basiswert_2": entry.basiswert_2}
    elif klausel.art == "225":
        needs = {"basiswert_1": entry.basiswert_1, "versand": klausel.versand} if carried else {}
    elif entry.treibstoff == "bunker":
        kind += " für MGO und IFO"
        needs, foreign = {"ebv": klausel.ebv}, ("basiswert_1", "marktpreis", "dichte")
    elif entry.treibstoff == "diesel":
        kind += " für Diesel"
        needs = {"marktpreis": entry.marktpreis, "versand": klausel.versand} if carried else {}
        foreign = ("basiswert_1",)
    else:
        needs, foreign = {"treibstoff": None}, ()
    for key, value in needs.items():
        if value is None:
            where = " unter „klausel“" if key in _KLAUSEL else ""
            yield f"Die Angabe „{key}“ fehlt{where}; die {kind} braucht sie."
    for key in foreign:
        if getattr(entry, key) is not None:
            yield f"Die Angabe „{key}“ gibt es bei der {kind} nicht."
    if klausel.municipal and entry.kalkulierter_preis is None:
        yield "Die Angabe „kalkulierter_preis“ fehlt; der vereinbarte Selbstbehalt braucht sie."


def _plain_row(item: Any, entries: Mapping[str, Entry]) -> Row | None:
    """A shortcut for the faultless row without options, which is nearly every row of a large case."""
    try:
        if len(item) == 3 and item["eintrag"] in entries:
            return Row(item["eintrag"], fields.month(item["monat"]), fields.not_negative(item["menge"]))
    except (KeyError, TypeError, ValueError):
        pass
    return None


def _rows(data: list[Any], entries: Mapping[str, Entry], problems: list[Problem]) -> tuple[Row, ...]:
    rows = []
    for number, item in enumerate(data, 1):
        if plain := _plain_row(item, entries):
            rows.append(plain)
            continue
        place = f"leistungen, Nr. {number}"
        if values := read_object(item, _ROW, ("eintrag", "monat"), place, problems):
            row = Row(**values)
            if row.eintrag not in entries:
                problems.append(Problem(place, f"Der Eintrag {quoted(row.eintrag)} fehlt im Verzeichnis."))
            if (row.menge is None) == (row.stoffmenge is None):
                problems.append(Problem(place, "Bitte entweder „menge“ oder „stoffmenge“ angeben."))
            if row.nachgewiesen is not None and not row.nachunternehmer:
                problems.append(Problem(place, "„nachgewiesen“ gilt nur zusammen mit „nachunternehmer“."))
            rows.append(row)
    return tuple(rows)
