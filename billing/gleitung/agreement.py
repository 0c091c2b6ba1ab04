"""A contract's clause with all that prices it, read in a constant number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet

from billing.gleitung.models import Eintrag, Klausel, Luecke, Wechsel
from billing.gleitung.tracks import Track, tracks_of
from contracts.vertrag.models import Vertrag


def verzeichnis(vertrag: Vertrag) -> QuerySet[Eintrag]:
    return vertrag.verzeichnis.select_related("position", "reihe").defer("position__langtext")


def klausel_of(vertrag: Vertrag) -> Klausel | None:
    return Klausel.objects.filter(vertrag=vertrag).select_related("kursreihe").first()


@dataclass
class Agreement:
    vertrag: Vertrag
    klausel: Klausel
    entries: list[Eintrag]
    moves: dict[int, list[Wechsel]]
    """By the primary key of the entry, as are `tracks` and `excused`."""

    @classmethod
    def of(cls, vertrag: Vertrag) -> "Agreement | None":
        """None without a clause or without entries."""
        klausel = klausel_of(vertrag)
        entries = list(verzeichnis(vertrag)) if klausel else []
        if not (klausel and entries):
            return None
        moves = defaultdict(list)
        for move in Wechsel.objects.filter(eintrag__vertrag=vertrag).select_related("alt", "neu"):
            moves[move.eintrag_id].append(move)
        return cls(vertrag, klausel, entries, dict(moves))

    @cached_property
    def _priced(self) -> tuple[dict[int, Track], Track | None]:
        return tracks_of(self.klausel, self.entries, self.moves)

    @property
    def tracks(self) -> dict[int, Track]:
        return self._priced[0]

    @property
    def rates(self) -> Track | None:
        return self._priced[1]

    @property
    def tracks_by_name(self) -> dict[str, Track]:
        return {track.name: track for track in (*self.tracks.values(), self.rates) if track}

    @cached_property
    def excused(self) -> dict[int, Luecke]:
        return {gap.eintrag_id: gap for gap in Luecke.objects.filter(eintrag__vertrag=self.vertrag)}
