"""The lines of an LV as a page shows them: sections and positions in order, with their amounts."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.oz import normal_key, sort_key
from contracts.vertrag.lv.sums import LvSum, lv_sum
from contracts.vertrag.models import Vertrag
from contracts.vertrag.models.lv import ARTEN, ON_CALL

PREVIEW_ROWS = 100


@dataclass(frozen=True, slots=True)
class Line:
    entry: LvSection | LvPosition
    betrag: Decimal | None
    row: Any = None
    """The stored Abschnitt or Position, once `with_rows` has fetched it."""

    @property
    def is_section(self) -> bool:
        return isinstance(self.entry, LvSection)

    @property
    def is_on_call(self) -> bool:
        return not self.entry.in_summe if isinstance(self.entry, LvSection) else self.entry.art in ON_CALL

    @property
    def text(self) -> str:
        return self.entry.titel if isinstance(self.entry, LvSection) else self.entry.kurztext

    @property
    def kind(self) -> str:
        """Empty for the usual kinds."""
        return (
            "" if isinstance(self.entry, LvSection) or self.entry.art is Art.NORMAL else ARTEN[self.entry.art]
        )


def lines(lv: Lv, sums: LvSum) -> list[Line]:
    found = [Line(s, None if sums.net is None else sums.abschnitte[s.oz]) for s in lv.abschnitte]
    found += [Line(p, sums.positionen.get(p.oz)) for p in lv.positionen]
    return sorted(found, key=lambda line: sort_key(line.entry.oz))


def matches(oz: str, text: str, query: str) -> bool:
    """Each word occurs in OZ or text, or is the beginning of the OZ written another way."""

    def has(word: str) -> bool:
        key = normal_key(word)
        return word in f"{oz} {text}".casefold() or (bool(key) and normal_key(oz)[: len(key)] == key)

    return not query or all(has(word) for word in query.casefold().split()[:8])


def with_rows(vertrag: Vertrag, shown: list[Line]) -> list[Line]:
    ozs = [line.entry.oz for line in shown]
    sections = {row.oz: row for row in vertrag.abschnitte.filter(oz__in=ozs)}
    positions = {row.oz: row for row in vertrag.positionen.filter(oz__in=ozs).defer("langtext")}
    return [replace(ln, row=(sections if ln.is_section else positions).get(ln.entry.oz)) for ln in shown]


def preview(lv: Lv) -> dict[str, Any]:
    """The context of `vertrag/_preview.html`."""
    sums = lv_sum(lv)
    every = lines(lv, sums)
    stated = lv.summe_laut_datei
    return {
        "lv": lv,
        "net": sums.net,
        "gap": None if sums.net is None or stated is None else sums.net - stated,
        "adjustments": sums.adjustments[:PREVIEW_ROWS],
        "lines": every[:PREVIEW_ROWS],
        "more": max(len(every) - PREVIEW_ROWS, 0),
    }
