"""Find the positions that each Zuschlag is a percentage of."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal

from contracts.vertrag.lv.gaeb.draft import Item
from contracts.vertrag.lv.gaeb.values import Notes, Values, one_line
from contracts.vertrag.lv.model import LvPosition
from foundation.errors import ReadError

MAX_REFERENCES = 1_000_000


@dataclass
class _Run:
    """The positions of one section since its last Zuschläge of a kind. Zuschläge in a row share them."""

    keys: list[str] = field(default_factory=list)
    used: bool = False

    def add(self, key: str) -> None:
        if self.used:
            self.keys, self.used = [], False
        self.keys.append(key)

    def take(self) -> tuple[str, ...]:
        self.used = True
        return tuple(self.keys)


def with_bases(items: list[Item], positions: list[LvPosition], phase: str, notes: Notes) -> list[LvPosition]:
    if not any(item.is_markup for item in items):
        return positions
    targets: defaultdict[str, list[LvPosition]] = defaultdict(list)
    for item, position in zip(items, positions, strict=True):
        if item.ref and not item.is_markup:
            targets[item.ref].append(position)
    plain: defaultdict[str | None, _Run] = defaultdict(_Run)
    flagged: defaultdict[str | None, _Run] = defaultdict(_Run)
    result, references = [], 0
    for item, position in zip(items, positions, strict=True):
        values = Values(item.fields, item.place, notes)
        if not item.is_markup:
            plain[item.group].add(item.oz)
            if values.flag("MarkupIt"):
                flagged[item.group].add(item.oz)
            result.append(position)
            continue
        kind = values.choice("MarkupType", "IdentAsMark", "AllInCat", "ListInSubQty")
        if kind == "ListInSubQty":
            position = _with_listed(item, position, targets, notes)
        elif kind:
            run = plain if kind == "AllInCat" else flagged
            position = replace(position, zuschlag_basis=run[item.group].take())
        plain[item.group].used = True
        references += len(position.zuschlag_basis)
        if references > MAX_REFERENCES:
            raise ReadError.at(item.place, "Die Zuschläge beziehen sich auf zu viele Positionen.")
        if not position.zuschlag_basis and phase != "84":
            notes.add("Zuschlag ohne zugehörige Positionen", item.oz)
        result.append(position)
    return result


def _with_listed(
    item: Item, zuschlag: LvPosition, targets: dict[str, list[LvPosition]], notes: Notes
) -> LvPosition:
    keys: dict[str, None] = {}
    parts: list[tuple[str, Decimal]] = []
    for ref, quantity in item.listed:
        found = targets.get(ref, [])
        if len(found) != 1 or found[0].oz in keys:
            raise ReadError.at(
                item.place, f"Der Bezug „{one_line(ref[:40])}“ des Zuschlags nennt keine Position eindeutig."
            )
        keys[found[0].oz] = None
        part = Values({"SubQty": quantity}, item.place, notes).number("SubQty")
        if part and part != found[0].menge:
            parts.append((found[0].oz, part))
    return replace(zuschlag, zuschlag_basis=tuple(keys), zuschlag_teilmengen=tuple(parts))
