"""Whether an LV can be stored exactly as it is. Nothing is rounded or cut to make it fit."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.oz import normal_key
from foundation import german
from foundation.errors import Problem, ReadError
from foundation.money import HUNDRED

DIGITS = 15
_MOST_NAMED = 20
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_TEXTS = {
    "oz": ("Die OZ", 60),
    "einheit": ("Die Einheit", 20),
    "kurztext": ("Der Kurztext", None),
    "langtext": ("Der Langtext", None),
    "titel": ("Der Titel", None),
}
_NUMBERS = {
    "menge": ("Die Menge", 3),
    "ep": ("Der Einheitspreis", 3),
    "nachlass_prozent": ("Der Nachlass", 6),
    "zuschlag_prozent": ("Der Zuschlag", 6),
    "nachlass_betrag": ("Der Nachlass", 2),
    "pauschale": ("Die Pauschale", 2),
}


def refuse(problems: Sequence[Problem]) -> None:
    if problems:
        more = len(problems) - _MOST_NAMED
        rest = [Problem("", f"Dazu kommen {german.number(more)} weitere Fehler.")] if more > 0 else []
        raise ReadError([*problems[:_MOST_NAMED], *rest])


def _number(name: str, value: Decimal | None, places: int) -> Iterator[str]:
    if value is None:
        return
    if value.adjusted() >= DIGITS - places:
        yield f"{name} hat mehr als {DIGITS - places} Stellen vor dem Komma."
    elif value % Decimal(1).scaleb(-places):
        yield f"{name} {german.number(value)} hat mehr als {places} Nachkommastellen."


def faults(entry: Lv | LvSection | LvPosition) -> Iterator[str]:
    """Of the entry's own values."""
    for field, (name, longest) in _TEXTS.items():
        text = "" if isinstance(entry, Lv) else getattr(entry, field, "")
        if _UNSTORABLE.search(text):
            yield f"{name} enthält ein Nullzeichen oder ein ungültiges Zeichen."
        elif longest and len(text) > longest:
            yield f"{name} ist länger als {longest} Zeichen."
    for field, (name, places) in _NUMBERS.items():
        yield from _number(name, getattr(entry, field, None), places)
    if (entry.nachlass_prozent or 0) > HUNDRED:
        yield "Der Nachlass ist größer als 100 %."
    if not isinstance(entry, Lv) and not normal_key(entry.oz):
        yield "Die OZ hat weder Ziffern noch Buchstaben."
    if isinstance(entry, LvPosition) and entry.menge is None:
        yield from _number("Der Gesamtbetrag", entry.betrag_laut_datei, 2)


def _place(entry: LvSection | LvPosition) -> str:
    oz = _UNSTORABLE.sub("?", entry.oz[:60])
    return f"OZ {oz}" if isinstance(entry, LvPosition) else f"Abschnitt {oz}"


def problems(lv: Lv, taken: Sequence[str] = (), bases: Sequence[str] = ()) -> list[Problem]:
    """`taken` are the OZ that the contract has; `bases` those of them that a Zuschlag may name."""
    entries: list[LvSection | LvPosition] = [*lv.abschnitte, *lv.positionen]
    found = [Problem("LV", fault) for fault in faults(lv)]
    found += [Problem(_place(entry), fault) for entry in entries for fault in faults(entry)]
    known = {match_key(oz): oz for oz in taken}
    allowed = {*bases, *(p.oz for p in lv.positionen if p.art is not Art.ZUSCHLAG)}
    for position in lv.positionen:
        if (key := match_key(position.oz)) in known:
            spelled = "" if known[key] == position.oz else f", geschrieben als {known[key]}"
            found.append(Problem(_place(position), f"Diese OZ gibt es im Vertrag schon{spelled}."))
        known[key] = position.oz
        if outside := [oz for oz in position.zuschlag_basis if oz not in allowed]:
            found.append(Problem(_place(position), foreign_base(outside[0])))
    return found


def foreign_base(oz: str) -> str:
    return (
        f"Der Zuschlag kann nicht auf OZ {oz} gelten. Er gilt nur für Positionen desselben Auftragsteils "
        "(Hauptauftrag oder derselbe Nachtrag), die selbst kein Zuschlag sind. "
        "Eine Zulage zu einer früheren Position erfassen Sie als Position mit eigenem Einheitspreis."
    )
