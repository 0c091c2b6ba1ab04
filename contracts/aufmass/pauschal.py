"""Which positions a statement of progress covers (V 450 no. 8.1), and that none passes 100 %."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property

from contracts.aufmass.models import Messung
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Position, Vertrag
from foundation import german
from foundation.errors import Refusal


class Pauschalen:
    def __init__(self, vertrag: Vertrag) -> None:
        self.vertrag = vertrag

    @cached_property
    def _sections(self) -> dict[int, Abschnitt]:
        return self.vertrag.abschnitte.in_bulk()

    def _above(self, position: Position) -> Iterator[Abschnitt]:
        section = self._sections.get(position.abschnitt_id or 0)
        while section:
            yield section
            section = self._sections.get(section.parent_id or 0)

    def _is_lump(self, position: Position) -> bool:
        if position.abrechnungsart != Abrechnungsart.AUFMASS or position.nachtrag_id:
            return position.abrechnungsart == Abrechnungsart.PAUSCHAL
        sums = [self.vertrag.lv_pauschale, *(section.pauschale for section in self._above(position))]
        return any(agreed is not None for agreed in sums)

    @cached_property
    def _lump(self) -> dict[int, Position]:
        return {p.pk: p for p in self.vertrag.positionen.billable().defer("langtext") if self._is_lump(p)}

    def covered(self, line: Messung) -> list[Position]:
        """A section or the contract leaves out the Nachträge, which are paid apart (no. 8.5)."""
        if line.position_id:
            return [self._lump[line.position_id]] if line.position_id in self._lump else []
        main = [position for position in self._lump.values() if not position.nachtrag_id]
        return [p for p in main if line.abschnitt_id in (None, *(section.pk for section in self._above(p)))]

    def check(self, lines: Iterable[Messung]) -> None:
        progress: dict[str, Decimal] = defaultdict(Decimal)
        for line in lines:
            for position in self.covered(line):
                progress[position.oz] += line.prozent or 0
        for oz, percent in progress.items():
            if percent > 100:
                raise Refusal(
                    f"OZ {oz}: Mit den früheren Feststellungen wären es {german.number(percent)} %. "
                    "Eine Pauschale kann 100 % nicht überschreiten. Bitte nur den neuen Fortschritt angeben."
                )
