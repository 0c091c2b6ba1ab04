"""Which positions a statement of progress covers (V 450 no. 8.1), and that none passes 100 %."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from contracts.aufmass.models import Messung, Rechenzeile
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag
from contracts.vertrag.outline import Outline
from foundation import german
from foundation.errors import Refusal


class Pauschalen:
    def __init__(self, vertrag: Vertrag) -> None:
        self.vertrag = vertrag

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.vertrag)

    @cached_property
    def _lump(self) -> dict[int, Position]:
        """Those under a section's or the contract's lump sum have this Abrechnungsart too."""
        lump = self.vertrag.positionen.billable().filter(abrechnungsart=Abrechnungsart.PAUSCHAL)
        return {position.pk: position for position in lump.defer("langtext")}

    def covered(self, line: Messung) -> list[Position]:
        """A section or the contract leaves out the Nachträge, which are paid apart (no. 8.5)."""
        if line.position_id:
            return [self._lump[line.position_id]] if line.position_id in self._lump else []
        main = [position for position in self._lump.values() if not position.nachtrag_id]
        if line.abschnitt is None:
            return main
        return [position for position in main if line.abschnitt in self._outline.above(position.abschnitt_id)]

    def check(self, signed: Iterable[Messung], lines: Iterable[Messung]) -> None:
        """A signed line counts for the positions that it covered then, which its Mengenberechnung names."""
        progress: dict[str, Decimal] = defaultdict(Decimal)
        stated = Rechenzeile.objects.filter(quelle__in=signed).order_by()
        for _, oz, percent in stated.values_list("quelle", "position__oz", "quelle__prozent").distinct():
            progress[oz] += percent
        for line in lines:
            for position in self.covered(line):
                progress[position.oz] += line.prozent or 0
        for oz, percent in progress.items():
            if percent > 100:
                raise Refusal(
                    f"OZ {oz}: Mit den früheren Feststellungen wären es {german.number(percent)} %. "
                    "Eine Pauschale kann 100 % nicht überschreiten. Bitte nur den neuen Fortschritt angeben."
                )
