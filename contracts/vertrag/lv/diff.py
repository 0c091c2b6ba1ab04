"""The differences of a later LV against an earlier one, matched by OZ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar

from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from foundation.german import number

Entry = TypeVar("Entry", LvPosition, LvSection)

_TERMS = {"nachlass_prozent": "Nachlass in %", "nachlass_betrag": "Nachlass in €", "pauschale": "Pauschale"}
_SECTION_FIELDS = {"titel": "Titel", "in_summe": "In der Summe"} | _TERMS
_POSITION_FIELDS = {
    "kurztext": "Kurztext",
    "langtext": "Langtext",
    "menge": "Menge",
    "einheit": "Einheit",
    "ep": "Einheitspreis",
    "art": "Art",
    "in_summe": "In der Summe",
    "entfaellt": "Entfällt",
    "nachlass_prozent": "Nachlass in %",
    "zuschlag_prozent": "Zuschlag in %",
    "zuschlag_basis": "Zuschlag auf",
    "zuschlag_teilmengen": "Teilmengen des Zuschlags",
}
_MONEY = ("ep", "nachlass_betrag", "pauschale")
_COMPARABLE: dict[str, Callable[[Any], object]] = {
    # Each format wraps its texts anew, and pads its OZ in its own way.
    **dict.fromkeys(("kurztext", "langtext", "titel"), lambda text: "".join(text.split())),
    "zuschlag_basis": lambda keys: {match_key(key) for key in keys},
    "zuschlag_teilmengen": lambda parts: {match_key(key): part for key, part in parts},
}


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    before: str
    """As shown to the user, like `after`. The values themselves are on the entries."""
    after: str


@dataclass(frozen=True)
class Changed(Generic[Entry]):
    before: Entry
    after: Entry
    fields: tuple[FieldChange, ...]


@dataclass(frozen=True)
class Differences(Generic[Entry]):
    new: tuple[Entry, ...]
    changed: tuple[Changed[Entry], ...]
    missing: tuple[Entry, ...]

    def __bool__(self) -> bool:
        return bool(self.new or self.changed or self.missing)


@dataclass(frozen=True)
class LvDiff:
    positionen: Differences[LvPosition]
    abschnitte: Differences[LvSection]
    terms: tuple[FieldChange, ...]
    """Discount and lump sum of the whole LV."""

    def __bool__(self) -> bool:
        return bool(self.positionen or self.abschnitte or self.terms)


def diff_lv(earlier: Lv, later: Lv) -> LvDiff:
    return LvDiff(
        _compare(earlier.positionen, later.positionen, _POSITION_FIELDS),
        _compare(earlier.abschnitte, later.abschnitte, _SECTION_FIELDS),
        _changes(earlier, later, _TERMS),
    )


def _compare(earlier: Sequence[Entry], later: Sequence[Entry], labels: dict[str, str]) -> Differences[Entry]:
    unmatched = {match_key(entry.oz): entry for entry in earlier}
    new, changed = [], []
    for entry in later:
        before = unmatched.pop(match_key(entry.oz), None)
        if before is None:
            new.append(entry)
        elif fields := _changes(before, entry, labels):
            changed.append(Changed(before, entry, fields))
    return Differences(tuple(new), tuple(changed), tuple(unmatched.values()))


def _changes(before: object, after: object, labels: dict[str, str]) -> tuple[FieldChange, ...]:
    changes = []
    for name, label in labels.items():
        old, new = getattr(before, name), getattr(after, name)
        comparable = _COMPARABLE.get(name)
        if old != new and (comparable is None or comparable(old) != comparable(new)):
            places = 2 if name in _MONEY else 0
            changes.append(FieldChange(name, label, _shown(old, places), _shown(new, places)))
    return tuple(changes)


def _shown(value: object, places: int) -> str:
    match value:
        case None | "" | ():
            return "–"
        case bool():
            return "ja" if value else "nein"
        case Decimal():
            return number(value, places)
        case Art():
            return value.capitalize()
        case (str() as key, Decimal() as part):
            return f"{key}: {number(part)}"
        case tuple():
            return ", ".join(_shown(part, places) for part in value)
    return str(value)
