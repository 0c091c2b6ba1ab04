"""The series that each entry is priced with: its own, or a chain through its changes of series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.gleitung.klausel.chain import chain, chain_note
from billing.gleitung.models import Eintrag, Klausel, Wechsel
from billing.preise import values
from billing.preise.models import Reihe, Wert
from foundation.months import Month

Held = Mapping[int, Mapping[Month, Wert]]


@dataclass(frozen=True)
class Track:
    name: str
    values: Mapping[Month, Decimal]
    sources: Mapping[Month, tuple[tuple[Reihe, Wert], ...]]
    """The stored values behind each month."""
    latest: Reihe
    earlier: tuple[tuple[Month, Reihe], ...] = ()
    """The series before the latest, each with the last month that it gives."""
    notes: tuple[str, ...] = ()

    def reihe_for(self, month: Month) -> Reihe:
        return next((reihe for last, reihe in self.earlier if month <= last), self.latest)


def _plain(reihe: Reihe, held: Held) -> Track:
    werte = held[reihe.pk]
    return Track(
        str(reihe),
        {month: wert.wert for month, wert in werte.items()},
        {month: ((reihe, wert),) for month, wert in werte.items()},
        reihe,
    )


def _chained(old: Track, new: Track, link: Month) -> Track:
    joined = chain(old.values, new.values, link)
    joint = old.sources[link] + new.sources[link]
    return Track(
        f"{old.name}, nach {link} verkettet mit {new.name}",
        joined,
        {month: old.sources[month] if month <= link else joint + new.sources[month] for month in joined},
        new.latest,
        (*((min(last, link), reihe) for last, reihe in old.earlier), (link, old.latest)),
        (*old.notes, chain_note(old.name, new.name, old.values, new.values, link)),
    )


def _follow(first: Reihe, moves: Sequence[Wechsel], held: Held) -> Track:
    track = _plain(first, held)
    for move in moves:
        successor = _plain(move.neu, held)
        track = _chained(track, successor, move.verkettung) if move.verkettung else successor
    return track


def tracks_of(
    klausel: Klausel, entries: Sequence[Eintrag], moves: Mapping[int, Sequence[Wechsel]]
) -> tuple[dict[int, Track], Track | None]:
    """The track of each entry by its primary key, and that of the dollar rate."""
    wanted = {entry.reihe_id for entry in entries}
    wanted |= {pk for each in moves.values() for move in each for pk in (move.alt_id, move.neu_id)}
    held = values.current([*wanted, *filter(None, [klausel.kursreihe_id])])
    made: dict[object, Track] = {}
    by_entry = {}
    for entry in entries:
        own = moves.get(entry.pk, ())
        first = own[0].alt if own else entry.reihe
        route = (first.pk, *((move.neu_id, move.verkettung) for move in own))
        if route not in made:
            made[route] = _follow(first, own, held)
        by_entry[entry.pk] = made[route]
    return by_entry, _plain(klausel.kursreihe, held) if klausel.kursreihe else None
