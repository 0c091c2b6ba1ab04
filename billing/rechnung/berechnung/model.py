"""What an invoice is computed from, and what comes out."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from contracts.vertrag.lv.leistung import Nachlass, Part
from foundation.money import ZERO

SICHERHEIT = "sicherheit"
"""The key of the Sicherheitseinbehalt among the retentions. A Mängeleinbehalt has its own id as key."""


def security_label(*, schluss: bool) -> str:
    return "Sicherheit für Mängelansprüche" if schluss else "Sicherheitseinbehalt"


class AbzugArt(StrEnum):
    MINDERUNG = "minderung"
    UMLAGE = "umlage"
    MAENGELEINBEHALT = "maengeleinbehalt"
    VERTRAGSSTRAFE = "vertragsstrafe"


ABZUG_LABELS = {
    AbzugArt.MINDERUNG.value: "Minderung",
    AbzugArt.UMLAGE.value: "Umlage",
    AbzugArt.MAENGELEINBEHALT.value: "Mängeleinbehalt",
    AbzugArt.VERTRAGSSTRAFE.value: "Vertragsstrafe",
}


@dataclass(frozen=True)
class Deduction:
    id: str
    art: AbzugArt
    text: str
    betrag: Decimal | None = None
    prozent: Decimal | None = None
    """Instead of an amount, for an Umlage."""
    freigegeben: Decimal = ZERO


@dataclass(frozen=True)
class Security:
    einbehalt_prozent: Decimal = ZERO
    grenze_prozent: Decimal = ZERO
    """The agreed security as a share of the Auftragssumme; zero sets no ceiling."""
    maengel_prozent: Decimal = ZERO
    auf_brutto: bool = True
    buergschaft: bool = False
    freigegeben: Decimal = ZERO


@dataclass(frozen=True)
class Earlier:
    """An approved document, as it was recorded."""

    titel: str
    faellig: Decimal
    offen: Decimal = ZERO
    """Its open balance, where this invoice takes that over."""


@dataclass(frozen=True)
class Previous:
    """What the last approved invoice stood at."""

    umsatzsteuer: Decimal = ZERO
    sicherheit_basis: Decimal = ZERO
    sicherheit_vor_freigaben: Decimal = ZERO


@dataclass(frozen=True)
class Tax:
    ust_prozent: Decimal = Decimal(19)
    steuerschuldumkehr: bool = False


@dataclass(frozen=True)
class Inputs:
    """A cumulative invoice."""

    teile: tuple[Part, ...]
    mengen: dict[str, Decimal]
    schluss: bool = False
    nachlass: Nachlass = field(default_factory=Nachlass)
    gleitung: Decimal | None = None
    abzuege: tuple[Deduction, ...] = ()
    steuer: Tax = field(default_factory=Tax)
    sicherheit: Security = field(default_factory=Security)
    frueher: tuple[Earlier, ...] = ()
    zuletzt: Previous = field(default_factory=Previous)
    skonto_prozent: Decimal = ZERO


@dataclass(frozen=True)
class Single:
    """A release or a cancellation: one amount, and no quantities."""

    text: str
    betrag: Decimal
    steuer: Tax
    offen: Decimal = ZERO


@dataclass(frozen=True)
class Item:
    """One line of the summary."""

    text: str
    betrag: Decimal
    formel: str = ""
    stil: str = ""
    """`sum` for a subtotal, `result` for what is payable."""


@dataclass(frozen=True)
class Result:
    posten: tuple[Item, ...]
    faellig: Decimal
    zahlbetrag: Decimal
    """The amount due and, where they are reconciled, the open balances of earlier documents."""
    steuer: Tax
    skonto_prozent: Decimal = ZERO
    skonto: Decimal = ZERO
    leistung: Decimal = ZERO
    """After Nachlass."""
    gleitung: Decimal = ZERO
    netto: Decimal = ZERO
    brutto: Decimal = ZERO
    umsatzsteuer_anteil: Decimal = ZERO
    """The VAT that this invoice adds to the last one's."""
    vertragsstrafe: Decimal = ZERO
    einbehalte: dict[str, Decimal] = field(default_factory=dict)
    abzuege: tuple[str, ...] = ()
    stand: Previous = field(default_factory=Previous)
