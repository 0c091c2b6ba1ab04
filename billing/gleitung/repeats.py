"""Warnings about what may have been reported twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from contracts.vertrag.models import Vertrag
from foundation.documents.models import Document
from foundation.web.notices import Flag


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
            numbers = sorted({nummer for *_, nummer in same})
            places = " und ".join(f"Monatsmeldung Nr. {n}" if n else "dieser Datei" for n in numbers[:5])
            yield Flag("Doppelter Beleg", f"„{same[0][0]}“ steht mehrfach in {places}.")
