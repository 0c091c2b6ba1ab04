"""All that a statement says and was computed from. Its JSON is what is signed, stored and embedded."""

import hashlib
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Literal

import msgspec

from billing.gleitung import klausel
from billing.rechnung.berechnung.model import Inputs, Result, Single
from billing.rechnung.berechnung.settle import settle, settle_single
from contracts.vertrag.lv.leistung import leistung
from foundation.errors import ReadError, Refusal
from foundation.german import euro
from foundation.money import ZERO

FILE_NAME = "rechnung.json"


@dataclass(frozen=True)
class Head:
    vertrag: str
    auftragnehmer: str
    art: str
    nummer: str
    datum: date
    stichtag: date | None = None
    bemerkung: str = ""
    zahlbar_bis: date | None = None
    skonto_bis: date | None = None
    abnahme: date | None = None
    sicherheit_bis: date | None = None
    gleitung_gefordert: Decimal | None = None
    betrag_gefordert: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Line:
    id: int
    oz: str
    kurztext: str
    einheit: str
    ep: Decimal | None
    teil: str
    gefordert: Decimal = ZERO
    mengenbuch: Decimal = ZERO
    geprueft: Decimal = ZERO
    zuletzt: Decimal = ZERO
    """The checked quantity of the last approved invoice."""
    betrag: Decimal = ZERO
    grund: str = ""
    ep_gefordert: Decimal | None = None
    """Only where it is not the contract's."""
    nachlass_prozent: Decimal | None = None
    zuschlag_prozent: Decimal | None = None
    nachweise: str = ""

    @property
    def corrected(self) -> bool:
        return self.geprueft != self.gefordert or self.ep_gefordert is not None

    @property
    def differs(self) -> bool:
        return self.corrected or self.mengenbuch != self.gefordert


@dataclass(frozen=True)
class Statement:
    format: Literal[1]
    kopf: Head
    ergebnis: Result
    eingaben: Inputs | None = None
    einzelbetrag: Single | None = None
    zeilen: tuple[Line, ...] = ()
    korrekturen: tuple[str, ...] = ()
    """Those that are no line's: rejected lines, the claimed Gleitung, the claimed amount."""
    hinweise: tuple[str, ...] = ()
    gleitung: dict[str, Any] | None = None
    preise: tuple[dict[str, Any], ...] = ()

    @property
    def corrected_lines(self) -> list[Line]:
        return [line for line in self.zeilen if line.corrected]


def encode(value: Statement | Result) -> bytes:
    return msgspec.json.encode(value, order="deterministic")


def content_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def decode(data: bytes | str) -> Statement:
    try:
        return msgspec.json.decode(data, type=Statement)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ReadError.at(FILE_NAME, f"Die eingebetteten Daten sind nicht lesbar ({error}).") from error


def decode_result(data: str) -> Result:
    return msgspec.json.decode(data, type=Result)


def _differences(statement: Statement) -> list[tuple[str, Decimal, Decimal]]:
    stated, inputs, compared = statement.ergebnis, statement.eingaben, []
    if inputs:
        result = settle(inputs)
        amounts = leistung(inputs.teile, inputs.nachlass, inputs.mengen).betraege
        compared += [(f"OZ {line.oz}", line.betrag, amounts.get(line.oz, ZERO)) for line in statement.zeilen]
    elif statement.einzelbetrag:
        result = settle_single(statement.einzelbetrag)
    else:
        raise Refusal("Die Eingaben der Berechnung fehlen.")
    gleitung = (
        klausel.compute(klausel.parse_case(statement.gleitung)).erstattung if statement.gleitung else ZERO
    )
    return [
        *compared,
        ("Stoffpreisgleitung", stated.gleitung, gleitung),
        ("Summe netto", stated.netto, result.netto),
        ("Summe brutto", stated.brutto, result.brutto),
        ("Fälliger Betrag", stated.faellig, result.faellig),
        ("Zahlbetrag", stated.zahlbetrag, result.zahlbetrag),
        ("Skonto", stated.skonto, result.skonto),
    ]


def recompute(statement: Statement) -> list[str]:
    """Compute it all again from the inputs. Returns what differs from the stated figures, in German."""
    try:
        return [
            f"{name}: ausgewiesen {euro(stated)}, nachgerechnet {euro(computed)}."
            for name, stated, computed in _differences(statement)
            if stated != computed
        ]
    except Refusal as refusal:
        return refusal.messages
    except (ArithmeticError, LookupError):
        return ["Mit den eingebetteten Daten lässt sich nicht rechnen."]
