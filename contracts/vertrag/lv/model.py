"""An LV as every reader returns it and as the sums take it."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum


class Art(StrEnum):
    NORMAL = "normal"
    PAUSCHAL = "pauschal"
    STUNDENLOHN = "stundenlohn"
    BEDARF = "bedarf"
    WAHL = "wahl"
    ZUSCHLAG = "zuschlag"


@dataclass(frozen=True, slots=True)
class LvSection:
    oz: str
    titel: str
    parent: str | None = None
    nachlass_prozent: Decimal | None = None
    nachlass_betrag: Decimal | None = None
    pauschale: Decimal | None = None
    """A lump sum that replaces the sum of all that is below."""
    in_summe: bool = True


@dataclass(frozen=True, slots=True)
class LvPosition:
    oz: str
    """The key: the OZ with its index, as in `01.0010.a`."""
    kurztext: str
    menge: Decimal | None
    """None for an open quantity and for a Zuschlag."""
    einheit: str
    ep: Decimal | None
    art: Art = Art.NORMAL
    abschnitt: str | None = None
    langtext: str = ""
    in_summe: bool = True
    """False where the Auftragssumme leaves it out: Wahl, Bedarf without a total, a dropped position."""
    entfaellt: bool = False
    nachlass_prozent: Decimal | None = None
    zuschlag_prozent: Decimal | None = None
    zuschlag_basis: tuple[str, ...] = ()
    """The keys of the positions that a Zuschlag is a percentage of."""
    betrag_laut_datei: Decimal | None = None
    zuschlag_teilmengen: tuple[tuple[str, Decimal], ...] = ()
    """For keys of the base of which only a part bears the Zuschlag: that quantity."""


@dataclass(frozen=True)
class Lv:
    positionen: tuple[LvPosition, ...]
    abschnitte: tuple[LvSection, ...] = ()
    """Parents stand before their children."""
    format: str = ""
    titel: str = ""
    bieter: str = ""
    nachlass_prozent: Decimal | None = None
    nachlass_betrag: Decimal | None = None
    pauschale: Decimal | None = None
    summe_laut_datei: Decimal | None = None
    hinweise: tuple[str, ...] = ()
    """What the preview should tell the user, in German."""
