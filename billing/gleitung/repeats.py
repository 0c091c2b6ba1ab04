"""Warnings about what may have been reported twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from contracts.vertrag.models import Vertrag
from foundation.documents.models import Document
from foundation.german import NBSP, number
from foundation.web.notices import Flag

_STATED = ("oz", "stoff", "monat", "datum", "menge", "einheit")


def same_file(vertrag: Vertrag, datei: Document | None, own: Monatsmeldung | None = None) -> Iterator[Flag]:
    for other in vertrag.meldungen.filter(status__in=LIVE, datei__sha256=datei.sha256) if datei else ():
        if other != own:
            text = f"Dieselbe Datei wurde auch als {other} eingereicht."
            yield Flag("Doppelte Datei", text, other.get_absolute_url())


def _key(beleg: str) -> str:
    return "".join(filter(str.isalnum, beleg.casefold()))


def same_beleg(vertrag: Vertrag, rows: Sequence[Zeile] | None = None) -> Iterator[Flag]:
    """A Beleg in two Meldungen, or twice for one entry; with `rows`, only their Belege.

    One Beleg may cover several entries of a Meldung, and the parts of a corrected row are still one row.
    """
    live = Zeile.objects.filter(vertrag=vertrag).live().exclude(beleg="")
    found = list(live.values_list("beleg", "rang", "eintrag", "meldung__nummer"))
    found += [(r.beleg, -n, r.eintrag_id, 0) for n, r in enumerate(rows or (), 1) if r.pk is None]
    wanted = None if rows is None else {_key(row.beleg) for row in rows}
    uses = defaultdict(list)
    for use in found:
        if (key := _key(use[0])) and (wanted is None or key in wanted):
            uses[key].append(use)
    for same in (each for each in uses.values() if len(each) > 1):
        origins = {rang: (max(rang, 0) // Zeile.RANKS_A_MELDUNG, entry) for _, rang, entry, _ in same}
        if len({first for first, _ in origins.values()}) > 1 or len(set(origins.values())) < len(origins):
            places = _places(nummer for *_, nummer in same)
            yield Flag("Doppelter Beleg", f"„{same[0][0]}“ steht mehrfach in {places}.")


def same_row(vertrag: Vertrag, rows: Sequence[Zeile] | None = None) -> Iterator[Flag]:
    """The same quantity for the same entry and time in two Meldungen, where no Beleg tells them apart."""
    live = Zeile.objects.filter(vertrag=vertrag, menge__gt=0).live().order_by()
    if rows is not None:
        live = live.filter(monat__in={row.monat for row in rows})
    uses = defaultdict(list)
    for *stated, beleg, rang, nummer in live.values_list(*_STATED, "beleg", "rang", "meldung__nummer"):
        uses[tuple(stated)].append((beleg, rang // Zeile.RANKS_A_MELDUNG, nummer))
    stated_by = attrgetter(*_STATED)
    for row in rows or ():
        if row.pk is None:
            uses[stated_by(row)].append((row.beleg, 0, 0))
    for key in uses if rows is None else dict.fromkeys(map(stated_by, rows)):
        same = uses[key]
        if len({first for _, first, _ in same}) > 1 and not all(beleg for beleg, *_ in same):
            oz, stoff, month, _, menge, einheit = key
            text = f"OZ {oz}, {stoff}: {number(menge)}{NBSP}{einheit} für {month} stehen in "
            yield Flag("Doppelte Zeile", f"{text}{_places(nummer for *_, nummer in same)}.")


def same_content(vertrag: Vertrag, rows: Sequence[Zeile] | None = None) -> Iterator[Flag]:
    yield from same_beleg(vertrag, rows)
    yield from same_row(vertrag, rows)


def _places(numbers: Iterable[int]) -> str:
    """0 stands for the file that is not saved yet."""
    return " und ".join(f"Monatsmeldung Nr. {n}" if n else "dieser Datei" for n in sorted(set(numbers))[:5])
