"""A case of the clause and its result. Rows are no frozen dataclasses, which are too slow to build."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from foundation.months import Month

Series = Mapping[Month, Decimal]


@dataclass(frozen=True)
class Klausel:
    art: str
    """`225`, `225a` or `376-B`."""
    eroeffnung: Month
    versand: Month | None = None
    nachkommastellen: int = 2
    bagatell_prozent: Decimal = Decimal(2)
    selbstbeteiligung_prozent: Decimal = Decimal(10)
    selbstbehalt_basis: str = "saldo"
    kursreihe: str | None = None
    ebv: Decimal | None = None
    ebv_im_monatspreis: bool = True

    @property
    def municipal(self) -> bool:
        """Whether the Selbstbehalt departs from the Formblatt and rests on the calculated price."""
        return self.selbstbehalt_basis == "kalkulierter_preis"


@dataclass(frozen=True, slots=True)
class PositionSums:
    oz: str
    auftragssumme: Decimal
    abrechnungssumme: Decimal


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of the Verzeichnis: a Stoff in an OZ."""

    id: str
    oz: str
    stoff: str
    reihe: str
    faktor: Decimal = Decimal(1)
    limit: Decimal | None = None
    basiswert_1: Decimal | None = None
    basiswert_2: Decimal | None = None
    kalkulierter_preis: Decimal | None = None
    treibstoff: str | None = None
    marktpreis: Decimal | None = None
    dichte: Decimal | None = None
    einheit: str = ""
    """The unit of the material, for display."""
    zeitpunkt: str = ""
    """Einbau, Lieferung or Verwendung, for display."""

    @property
    def label(self) -> str:
        return f"OZ {self.oz}, {self.stoff}"

    @property
    def unit(self) -> str:
        return self.einheit or ("t" if self.treibstoff else "ME")


class Row(NamedTuple):
    """Work of one month. It has either `menge`, in the LV's unit, or `stoffmenge`."""

    eintrag: str
    monat: Month
    menge: Decimal | None = None
    stoffmenge: Decimal | None = None
    soll_monat: Month | None = None
    nachunternehmer: bool = False
    nachgewiesen: Decimal | None = None
    beleg: str = ""


@dataclass(frozen=True)
class Case:
    rechnung: str
    """`abschlag` or `schluss`."""
    klausel: Klausel
    positionen: Mapping[str, PositionSums]
    """By OZ."""
    verzeichnis: Mapping[str, Entry]
    """By id, in the order given."""
    reihen: Mapping[str, Series]
    leistungen: tuple[Row, ...]
    hinweise: tuple[str, ...] = ()

    @property
    def final(self) -> bool:
        return self.rechnung == "schluss"

    @property
    def listed_sums(self) -> dict[str, Decimal]:
        """Each OZ of the Verzeichnis once, with the sum that the Bagatelle takes (376-B no. 2.5)."""
        listed = (self.positionen[entry.oz] for entry in self.verzeichnis.values())
        return {sums.oz: sums.abrechnungssumme if self.final else sums.auftragssumme for sums in listed}


@dataclass(frozen=True, slots=True)
class Base:
    """An entry's base price and the indices behind it. Under 376-B an index is the bunker price in €/t."""

    entry: Entry
    basiswert: Decimal
    start_price: Decimal | None
    """Basiswert 1 or the Marktpreis in €/t, where the base price was carried forward from it."""
    index_versand: Decimal | None
    index_eroeffnung: Decimal | None


@dataclass(slots=True)
class ResultRow:
    row: Row
    entry: Entry
    stoffmenge: Decimal
    counted: Decimal
    """What the entry's limit leaves of the material quantity."""
    basiswert: Decimal
    index: Decimal | None
    """Of the row's own month."""
    soll_index: Decimal | None
    monatspreis: Decimal | None
    """The price that counts: for a delayed row the lower of the two."""
    full_amount: Decimal | None
    """The amount before a subcontractor's proof is asked for."""
    betrag: Decimal | None

    @property
    def open(self) -> bool:
        return self.betrag is None

    @property
    def capped(self) -> bool:
        return self.counted != self.stoffmenge

    @property
    def unproven(self) -> bool:
        return self.betrag != self.full_amount


@dataclass(frozen=True)
class Result:
    case: Case
    bases: Mapping[str, Base]
    """By the id of the entry."""
    zeilen: tuple[ResultRow, ...]
    mehraufwand: Decimal
    minderaufwand: Decimal
    """Without its sign."""
    saldo: Decimal
    bagatell_basis: Decimal
    bagatellbetrag: Decimal
    share_basis: Decimal
    """What the contractor's percentage is taken of: the size of the Saldo, or the calculated cost."""
    share: Decimal
    selbstbeteiligung: Decimal
    erstattung: Decimal

    @property
    def open_rows(self) -> list[ResultRow]:
        return [line for line in self.zeilen if line.open]

    def rows_by_entry(self) -> dict[str, list[ResultRow]]:
        """Every entry's rows by month, ties in their order."""
        grouped: dict[str, list[ResultRow]] = {key: [] for key in self.bases}
        for line in sorted(self.zeilen, key=lambda line: line.row.monat.iso):
            grouped[line.entry.id].append(line)
        return grouped
