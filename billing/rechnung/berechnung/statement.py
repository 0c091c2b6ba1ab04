"""All that a statement says and was computed from. Its JSON is what is signed, stored and embedded."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any, Literal

import msgspec

from billing.gleitung import klausel
from billing.rechnung.berechnung.model import Inputs, Result, Single
from billing.rechnung.berechnung.settle import settle, settle_single
from contracts.vertrag.lv.leistung import Leistung, leistung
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


def _figures(result: Result) -> tuple[Result, list[Decimal]]:
    """Without the wording, which a later version may change."""
    return replace(result, posten=()), [item.betrag for item in result.posten]


def _sums(statement: Statement, result: Result) -> Iterator[str]:
    stated, case = statement.ergebnis, statement.gleitung
    gleitung = klausel.compute(klausel.parse_case(case)).erstattung if case else ZERO
    compared = [
        ("Stoffpreisgleitung", stated.gleitung, gleitung),
        ("Summe netto", stated.netto, result.netto),
        ("Summe brutto", stated.brutto, result.brutto),
        ("Fälliger Betrag", stated.faellig, result.faellig),
        ("Zahlbetrag", stated.zahlbetrag, result.zahlbetrag),
        ("Skonto", stated.skonto, result.skonto),
    ]
    if differing := [_differs(*each) for each in compared if each[1] != each[2]]:
        yield from differing
    elif _figures(stated) != _figures(result):
        yield "Die Zusammenfassung folgt nicht aus den Eingaben der Berechnung."


def _differs(name: str, stated: Decimal, computed: Decimal) -> str:
    return f"{name}: ausgewiesen {euro(stated)}, nachgerechnet {euro(computed)}."


def _lines(lines: tuple[Line, ...], inputs: Inputs, billed: Leistung) -> Iterator[str]:
    prices = {position.oz: position.ep for part in inputs.teile for position in part.lv.positionen}
    for line in lines:
        if line.betrag != (amount := billed.betraege.get(line.oz, ZERO)):
            yield _differs(f"OZ {line.oz}", line.betrag, amount)
        if (line.geprueft, line.ep) != (inputs.mengen.get(line.oz, ZERO), prices.get(line.oz, line.ep)):
            yield f"OZ {line.oz}: Gerechnet wurde mit einer anderen Menge oder einem anderen Preis."
    shown = Counter(line.oz for line in lines)
    for oz in (oz for oz, amount in billed.betraege.items() if amount and shown[oz] != 1):
        yield f"OZ {oz} ist berechnet, steht aber nicht genau einmal in der Aufstellung."


def _case(case: dict[str, Any], inputs: Inputs, billed: Leistung) -> Iterator[str]:
    """The clause must have been computed for this invoice: with its sums, and within its quantities."""
    if (case["rechnung"] == "schluss") != inputs.schluss:
        yield "Die Gleitung wurde für eine andere Art von Rechnung berechnet."
    bases = {"auftragssumme": leistung(inputs.teile, inputs.nachlass), "abrechnungssumme": billed}
    for position, (name, sums) in product(case["positionen"], bases.items()):
        oz = position["oz"]
        if Decimal(position[name]) not in (
            max(s.get(oz, ZERO), ZERO) for s in (sums.betraege, sums.nach_nachlass)
        ):
            yield f"OZ {oz}: Die Gleitung rechnet mit einer anderen {name.capitalize()}."
    for entry in case["verzeichnis"]:
        if Decimal(entry["limit"]) > max(inputs.mengen.get(entry["oz"], ZERO), ZERO) * Decimal(
            entry["faktor"]
        ):
            yield f"OZ {entry['oz']}: Die Gleitung zählt mehr als die geprüfte Menge."


def _differences(statement: Statement) -> Iterator[str]:
    if inputs := statement.eingaben:
        billed = leistung(inputs.teile, inputs.nachlass, inputs.mengen)
        yield from _lines(statement.zeilen, inputs, billed)
        yield from _sums(statement, settle(inputs))
        if statement.gleitung:
            yield from _case(statement.gleitung, inputs, billed)
        if (statement.kopf.art == "schluss") != inputs.schluss:
            yield "Gerechnet wurde eine andere Art von Rechnung, als der Kopf nennt."
    elif statement.einzelbetrag:
        yield from _sums(statement, settle_single(statement.einzelbetrag))
    else:
        yield "Die Eingaben der Berechnung fehlen."


def recompute(statement: Statement) -> list[str]:
    """Compute it all again from the inputs. Returns what differs from the stated figures, in German."""
    try:
        return list(_differences(statement))
    except Refusal as refusal:
        return refusal.messages
    except (ArithmeticError, LookupError, TypeError):
        return ["Mit den eingebetteten Daten lässt sich nicht rechnen."]
