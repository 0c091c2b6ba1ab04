"""The planned Verzeichnis with its Basiswerte, and the test whether the clause may be agreed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from contracts.vergabe.models import Stoff, StoffPosition, Vergabe
from contracts.vergabe.rules import admissibility as rules
from contracts.vergabe.rules.basiswert import Basiswert, Quote, from_quotes, from_tenders
from contracts.vertrag.lv.model import LvPosition
from foundation.errors import Refusal
from foundation.german import number
from foundation.money import ZERO, cents, round_half_up


@dataclass(frozen=True)
class Line:
    row: StoffPosition
    position: LvPosition
    stoffkosten: Decimal | None
    formula: str


@dataclass(frozen=True)
class Entry:
    stoff: Stoff
    basiswert: Basiswert | None
    """The mean of the prices. Under 225a, and for MGO and IFO, it only serves to estimate the cost."""
    lines: list[Line]
    lacks: str
    """Why there is no `basiswert`."""

    @property
    def price_unit(self) -> str:
        return "€/m³" if self.stoff.dichte else f"€/{self.stoff.einheit}"


def basiswert(stoff: Stoff) -> Basiswert:
    quotes = [Quote(row.von, row.preis) for row in stoff.preise.all()]
    return from_tenders(quotes, stoff.grund_herkunft) if stoff.aus_ausschreibungen else from_quotes(quotes)


def _line(stoff: Stoff, row: StoffPosition, position: LvPosition, price: Basiswert | None) -> Line:
    """Richtlinie 225 no. 2.1: the material's quantity at the market price, unless the cost is stated."""
    if row.stoffkosten is not None or price is None or position.menge is None:
        return Line(row, position, row.stoffkosten, "" if row.stoffkosten is None else "geschätzt")
    value = round_half_up(price.value / stoff.dichte, 2) if stoff.dichte else price.value
    formula = f"{number(position.menge)} × {number(row.faktor)} × {number(value, 2)} €/{stoff.einheit}"
    return Line(row, position, cents(position.menge * row.faktor * value), formula)


def entries(vergabe: Vergabe) -> list[Entry]:
    positions, found = {position.oz: position for position in vergabe.lv.positionen}, []
    for stoff in vergabe.stoffe.prefetch_related("preise", "positionen") if vergabe.has_klausel else ():
        try:
            price, lacks = basiswert(stoff), ""
        except Refusal as refusal:
            price, lacks = None, str(refusal)
        lines = [_line(stoff, row, positions[row.oz], price) for row in stoff.positionen.all()]
        found.append(Entry(stoff, price, lines, lacks))
    return found


def gaps(vergabe: Vergabe, planned: Sequence[Entry]) -> Iterator[str]:
    """What the Verzeichnis still lacks before it can be printed or agreed."""
    dredging = vergabe.klausel == Vergabe.Klausel.FB_376B
    if vergabe.has_klausel and not planned:
        yield "Das Verzeichnis nennt noch keinen Stoff."
    for entry in planned:
        stoff = entry.stoff
        if dredging != bool(stoff.treibstoff):
            yield f"{stoff}: Der Stoff wurde für ein anderes Formblatt erfasst. Bitte bearbeiten Sie ihn."
        elif not dredging and not stoff.gp_nummer:
            yield f"{stoff}: Die GP-Nummer fehlt."
        if entry.lacks and (vergabe.klausel == Vergabe.Klausel.FB_225 or stoff.treibstoff == "diesel"):
            yield f"{stoff}: {entry.lacks}"


def _planned_stoff(grades: Sequence[Entry]) -> rules.PlannedStoff:
    def joined(name: str, sign: str = " ") -> str:
        return sign.join(dict.fromkeys(filter(None, (getattr(entry.stoff, name) for entry in grades))))

    return rules.PlannedStoff(
        name=joined("name", ", "),
        gp_nummer=grades[0].stoff.gp_nummer,
        positions=tuple(
            rules.PlannedPosition(
                line.row.oz, line.stoffkosten or ZERO, line.row.fertigstellung, line.row.behelf
            )
            for entry in grades
            for line in entry.lines
        ),
        price_risk=joined("preisrisiko"),
        betriebsstoff=any(entry.stoff.betriebsstoff for entry in grades),
        betriebsstoff_reason=joined("grund_betriebsstoff"),
        ministry_consent=joined("zustimmung"),
    )


def findings(vergabe: Vergabe, planned: Sequence[Entry]) -> list[rules.Finding]:
    """Grades with one GP number count as one Stoff, as the asphalt layers of the Richtlinie's example 1 do."""
    if not planned:
        return []
    groups: dict[object, list[Entry]] = {}
    for entry in planned:
        groups.setdefault("".join(entry.stoff.gp_nummer.split()) or entry.stoff.pk, []).append(entry)
    limits = (vergabe.mindestmonate, vergabe.ausnahmemonate, vergabe.mindestanteil, vergabe.erlass)
    plan = rules.Plan(
        estimate=vergabe.schaetzwert,
        bid_date=vergabe.angebotsfrist,
        completion=vergabe.fertigstellung,
        stoffe=tuple(map(_planned_stoff, groups.values())),
        short_period_reason=vergabe.grund_kurze_frist,
        federal_road=vergabe.bundesfernstrasse,
        nebenangebote_allowed=vergabe.nebenangebote,
        waiver_barred=vergabe.verzicht_ausgeschlossen,
        exclusion_reason=vergabe.grund_ausschluss,
        thresholds=rules.Thresholds(*limits),
    )
    unknown = "Die Stoffkosten sind unbekannt. Bitte tragen Sie sie oder die Preise des Stoffes ein."
    return rules.check(plan) + [
        rules.Finding(f"{entry.stoff}: OZ {line.row.oz}", False, unknown, "Richtlinie 225 Nr. 2.1 c")
        for entry in planned
        for line in entry.lines
        if line.stoffkosten is None
    ]


def context(vergabe: Vergabe) -> dict[str, Any]:
    """What the page and the PDFs show of the plan."""
    planned = entries(vergabe)
    found = findings(vergabe, planned)
    return {
        "vergabe": vergabe,
        "entries": planned,
        "gaps": list(gaps(vergabe, planned)),
        "findings": found,
        "admissible": rules.admissible(found),
    }
