"""A contract's stored sections, and the positions that a typed selection of OZ means."""

import re
from collections.abc import Callable, Iterator

from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.oz import OzIndex, sort_key
from contracts.vertrag.models import Abschnitt, Position, Vertrag
from contracts.vertrag.models.lv import PositionQuerySet
from foundation.errors import Refusal


class Outline:
    def __init__(self, vertrag: Vertrag) -> None:
        self.vertrag = vertrag
        self.sections = {row.pk: row for row in vertrag.abschnitte.all()}

    def above(self, pk: int | None) -> Iterator[Abschnitt]:
        """That section and its ancestors, innermost first."""
        while pk is not None:
            yield self.sections[pk]
            pk = self.sections[pk].parent_id

    def below(self, section: Abschnitt) -> set[int]:
        """That section and its descendants."""
        return {pk for pk in self.sections if section in self.above(pk)}

    def is_lump(self, position: Position) -> bool:
        """Whether a lump sum stands in for this position's price."""
        sums = [self.vertrag.lv_pauschale, *(row.pauschale for row in self.above(position.abschnitt_id))]
        return position.nachtrag_id is None and any(amount is not None for amount in sums)

    def _within(self, applies: Callable[[Abschnitt], bool]) -> PositionQuerySet:
        sections = [pk for pk in self.sections if any(map(applies, self.above(pk)))]
        return self.vertrag.positionen.filter(abschnitt__in=sections)

    def under_lump_sum(self) -> PositionQuerySet:
        if self.vertrag.lv_pauschale is not None:
            return self.vertrag.positionen.filter(nachtrag=None)
        return self._within(lambda section: section.pauschale is not None)

    def left_out(self) -> PositionQuerySet:
        """The positions of Wahl sections and of sections that were dropped."""
        return self._within(lambda section: not section.in_summe)

    def zuschlag_basis(self, text: str) -> list[str]:
        """No Zuschlag is a percentage of another, so those within a section or range are passed over."""
        if found := [row.oz for row in self.select(text, "basis") if row.art != Art.ZUSCHLAG]:
            return found
        raise Refusal("Bitte nennen Sie eine Position, die selbst kein Zuschlag ist.", field="basis")

    def select(self, text: str, field: str) -> list[Position]:
        """`01.0010; 02; 03.0010 bis 03.0050`: positions, whole sections and ranges."""
        positions = {row.oz: row for row in self.vertrag.positionen.defer("langtext")}
        sections = {row.oz: row for row in self.sections.values()}
        index, chosen = OzIndex([*positions, *sections]), set()

        def meant(typed: str) -> list[Position]:
            oz = index.find(typed)
            if oz in positions:
                return [positions[oz]]
            below = self.below(sections[oz])
            if found := [row for row in positions.values() if row.abschnitt_id in below]:
                return found
            raise ValueError(f"Der Abschnitt {oz} hat keine Position.")

        try:
            for term in filter(None, (part.strip() for part in re.split(r"[;\n]|,\s", text))):
                first, _, last = term.partition(" bis ")
                if not last:
                    chosen.update(meant(first))
                    continue
                low, high = sort_key(meant(first)[0].oz), sort_key(meant(last)[-1].oz)
                if low > high:
                    raise ValueError(f"In „{term}“ liegt das Ende vor dem Anfang.")
                chosen.update(row for row in positions.values() if low <= row.sort_key <= high)
        except ValueError as error:
            raise Refusal(str(error), field=field) from None
        return [row for row in positions.values() if row in chosen]
