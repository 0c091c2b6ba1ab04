"""What the preview tells the user about the prices of an LV."""

from contracts.vertrag.lv.model import Art, Lv
from contracts.vertrag.lv.sums import lv_sum
from foundation.german import counted, euro

_MOST_NAMED = 10
PRICES_ONLY = (
    "Die Datei enthält nur Preise. Mengen, Texte und die Kennzeichen für Wahl- und Bedarfspositionen "
    "stehen in der Ausschreibung; erst mit ihr lässt sich die Summe nachrechnen."
)


def is_prices_only(lv: Lv) -> bool:
    """Whether this is a bare bid, which needs its tender: no position has both a text and a unit."""
    priced = any(p.ep is not None or p.betrag_laut_datei is not None for p in lv.positionen)
    return (
        priced and lv.format.startswith("GAEB") and not any(p.kurztext and p.einheit for p in lv.positionen)
    )


def price_notes(lv: Lv) -> list[str]:
    """For the preview: missing prices, and amounts that the file states otherwise than they compute."""
    if is_prices_only(lv):
        return [PRICES_ONLY]
    result = lv_sum(lv)
    if result.net is None:
        return []
    differing = [
        f"{p.oz} ({euro(p.betrag_laut_datei)} statt {euro(result.positionen[p.oz])})"
        for p in lv.positionen
        if p.betrag_laut_datei is not None
        and p.betrag_laut_datei != result.positionen.get(p.oz, p.betrag_laut_datei)
    ]
    open_quantity = [
        p.oz
        for p in lv.positionen
        if p.menge is None and p.art is not Art.ZUSCHLAG and result.positionen.get(p.oz)
    ]
    findings = {
        "Ohne Preis": list(result.ohne_preis),
        "Die Datei nennt einen anderen Gesamtbetrag als die Nachrechnung": differing,
        "Freie Menge, es zählt der Gesamtbetrag laut Datei": open_quantity,
    }
    return [naming(finding, places) for finding, places in findings.items() if places]


def naming(finding: str, places: list[str]) -> str:
    more = len(places) - _MOST_NAMED
    return f"{finding}: {', '.join(places[:_MOST_NAMED])}{f' und {more} weitere' if more > 0 else ''}."


def counted_positions(count: int) -> str:
    return counted(count, "Position", "Positionen")
