"""An e-invoice's lines against the LV. What does not match is put to the checker, never guessed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from billing.rechnung.einvoice import EInvoice, InvoiceLine
from billing.rechnung.einvoice.model import Adjustment
from billing.rechnung.konto import konto
from billing.rechnung.models import Rechnungszeile
from contracts.vertrag.lv.model import Art
from contracts.vertrag.models import Position, Vertrag
from contracts.vertrag.oz_field import Positions
from foundation.errors import ReadError
from foundation.german import euro, number
from foundation.money import ZERO, cents, round_half_up, round_quantity
from foundation.units import same_unit

_LARGEST = Decimal(10) ** 10
_GLEITUNG = re.compile(r"(?:\b|preis|stoff|material)gleit(?:ung|klausel)")
"""A Baubegleitung or a Saugleitung is none."""


@dataclass(frozen=True)
class Matched:
    zeilen: list[Rechnungszeile]
    gleitung: Decimal | None
    befunde: list[str]


def _names_gleitung(text: str) -> bool:
    return bool(_GLEITUNG.search(text.casefold())) and "lohn" not in text.casefold()


def _match(line: InvoiceLine, positions: Positions) -> tuple[Position | None, str]:
    found, problems = [], []
    for key in (line.oz, *line.references):
        try:
            found.append(positions.by_oz[positions.index.find(key)])
        except ValueError as error:
            problems.append(str(error))
    if not found:
        return None, problems[0]
    position = found[0]
    if len(set(found)) > 1:
        return None, f"Die Zeile nennt mehrere Positionen: {', '.join(each.oz for each in found)}."
    if position.art == Art.ZUSCHLAG:
        return position, ""
    if line.quantity is None:
        return None, f"Zu OZ {position.oz} fehlt die Menge."
    # An invoice has no code for "psch", so programs write a piece or a unit.
    if position.art != Art.PAUSCHAL and not same_unit(line.unit, position.einheit):
        return None, f"OZ {position.oz} wird in {position.einheit} abgerechnet, die Zeile in {line.unit}."
    return position, ""


def _row(line: InvoiceLine, positions: Positions) -> Rechnungszeile:
    if any(abs(value or ZERO) >= _LARGEST for value in (line.quantity, line.unit_price, line.amount)):
        raise ReadError.at(
            f"Zeile {line.id}", "Menge, Preis oder Betrag hat mehr als zehn Stellen vor dem Komma."
        )
    position, problem = _match(line, positions)
    return Rechnungszeile(
        position=position,
        menge=round_quantity(line.quantity or ZERO),
        ep=None if line.unit_price is None else round_half_up(line.unit_price, 5),
        betrag=cents(line.amount),
        text=f"{line.id} {line.text}".strip()[:300],
        befund=problem,
    )


def _about_line(line: InvoiceLine, position: Position | None) -> Iterator[str]:
    if line.quantity is not None and line.quantity != round_quantity(line.quantity):
        yield f"Die Menge {number(line.quantity)} wurde auf drei Nachkommastellen gerundet."
    if _names_gleitung(line.text) and position is None:
        yield f"„{line.text[:100]}“ über {euro(line.amount)} gilt als geforderte Gleitung."
    elif _names_gleitung(line.text) and position and not _names_gleitung(position.kurztext):
        yield f"Sie nennt die Gleitung, zählt aber wegen ihrer Nummer für OZ {position.oz}."
    yield from map(_set_aside, line.adjustments)


def _set_aside(adjustment: Adjustment) -> str:
    name = f"{'Zuschlag' if adjustment.is_charge else 'Abzug'} „{adjustment.reason}“"
    return f"{name} über {euro(adjustment.amount)} laut Rechnung; gerechnet wird nach dem Vertrag."


def _findings(invoice: EInvoice, vertrag: Vertrag, rows: list[Rechnungszeile]) -> Iterator[str]:
    yield from invoice.findings
    for line, row in zip(invoice.lines, rows, strict=True):
        yield from (f"Zeile {line.id}: {text}" for text in _about_line(line, row.position))
    if invoice.contract_reference and vertrag.nummer.casefold() not in invoice.contract_reference.casefold():
        yield f"Die Rechnung nennt den Vertrag „{invoice.contract_reference}“, dies ist „{vertrag.nummer}“."
    if not (invoice.prepaid or invoice.is_credit_note) and (last := konto(vertrag).last):
        yield (
            f"Die Rechnung zieht keine früheren Zahlungen ab, obwohl {last} angeordnet ist. "
            "Ihre Mengen gelten hier als Gesamtmengen seit Baubeginn."
        )
    prices = defaultdict(set)
    for row in rows:
        prices[row.position].add(row.ep)
    yield from (
        f"OZ {p.oz} steht mit verschiedenen Preisen in der Rechnung."
        for p in prices
        if p and len(prices[p]) > 1
    )
    if invoice.seller.name.casefold().split() != vertrag.firma.name.casefold().split():
        yield f"Aussteller ist „{invoice.seller.name}“, Auftragnehmer ist „{vertrag.firma.name}“."
    if invoice.reverse_charge != vertrag.steuerschuldumkehr:
        yield "Rechnung und Vertrag sagen Verschiedenes zur Steuerschuldnerschaft (§ 13b UStG)."
    elif not invoice.reverse_charge:
        for rate in sorted({group.rate or ZERO for group in invoice.vat_groups} - {vertrag.ust_prozent}):
            yield f"Die Rechnung weist {number(rate)} % Umsatzsteuer aus, der Vertrag {number(vertrag.ust_prozent)} %."
    for skonto in invoice.skonto:
        if (skonto.percent, skonto.days) != (vertrag.skonto_prozent, vertrag.skonto_tage) and skonto.percent:
            yield f"Die Rechnung bietet {number(skonto.percent)} % Skonto binnen {skonto.days} Tagen; es gilt der Vertrag."
    yield from (_set_aside(each) for each in invoice.adjustments if not _names_gleitung(each.reason))


def match(invoice: EInvoice, vertrag: Vertrag) -> Matched:
    if invoice.currency != "EUR":
        raise ReadError.at(
            "Währung", f"Die Rechnung lautet auf {invoice.currency}; abgerechnet wird nur in Euro."
        )
    if abs(invoice.due) >= _LARGEST * 100:
        raise ReadError.at("Zahlbetrag", "Der Betrag hat zu viele Stellen.")
    positions = Positions(vertrag, vertrag.positionen.all())
    rows, gleitung = (
        [],
        [a.amount if a.is_charge else -a.amount for a in invoice.adjustments if _names_gleitung(a.reason)],
    )
    every = [_row(line, positions) for line in invoice.lines]
    for line, row in zip(invoice.lines, every, strict=True):
        if row.position is None and _names_gleitung(line.text):
            gleitung.append(line.amount)
        else:
            rows.append(row)
    findings = [f"E-Rechnung: {text}" for text in _findings(invoice, vertrag, every)]
    return Matched(rows, cents(sum(gleitung, ZERO)) if gleitung else None, findings)
