"""Recomputes an e-invoice. Validators pass a line whose price × quantity is not its amount; this does not."""

from collections.abc import Iterator
from decimal import Decimal

from billing.rechnung.einvoice.codes import REVERSE_CHARGE
from billing.rechnung.einvoice.model import Adjustment, EInvoice, InvoiceLine, balance
from foundation.german import day, number
from foundation.money import ZERO, cents, percent_of, total


def find(invoice: EInvoice) -> tuple[str, ...]:
    lines = (note for top in invoice.top_lines for line in top.walk() for note in _line(line))
    return (
        *_remarks(invoice),
        *_totals(invoice),
        *_vat(invoice),
        *_percentages("", invoice.adjustments),
        *lines,
    )


def _differs(what: str, stated: Decimal | None, how: str, computed: Decimal) -> Iterator[str]:
    if stated is not None and cents(stated) != cents(computed):
        yield (
            f"{what}: Die Rechnung nennt {number(stated, 2)}, {how} ergibt {number(cents(computed), 2)} "
            f"(Unterschied {number(cents(stated) - cents(computed), 2)})."
        )


def _remarks(invoice: EInvoice) -> Iterator[str]:
    if invoice.currency != "EUR":
        yield f"Die Rechnung lautet auf {invoice.currency}, nicht auf Euro."
    if invoice.is_credit_note:
        yield "Das Dokument ist eine Gutschrift: Positive Beträge stehen dem Auftraggeber zu."
    if not invoice.top_lines:
        yield "Die Rechnung enthält keine Positionen, nur Summen."
    start, end = invoice.period_start, invoice.period_end
    if start and end and end < start:
        yield f"Der Leistungszeitraum endet am {day(end)}, vor seinem Beginn am {day(start)}."
    terms = invoice.payment_terms
    if terms.upper().count("#SKONTO") > len(invoice.skonto) or (
        "skonto" in terms.lower() and not invoice.skonto
    ):
        yield f"Die Angabe zum Skonto ließ sich nicht auswerten: „{terms[:200]}“"


def _totals(invoice: EInvoice) -> Iterator[str]:
    allowances = total(item.amount for item in invoice.adjustments if not item.is_charge)
    charges = total(item.amount for item in invoice.adjustments if item.is_charge)
    if invoice.top_lines:
        summed = total(line.amount for line in invoice.top_lines)
        yield from _differs("Summe der Positionen", invoice.line_total, "die Addition", summed)
        yield from _differs("Summe der Abzüge", invoice.allowance_total, "die Addition", allowances)
        yield from _differs("Summe der Zuschläge", invoice.charge_total, "die Addition", charges)
    else:
        summed = invoice.net - balance(invoice.adjustments)
    net = (
        (summed if invoice.line_total is None else invoice.line_total)
        - (invoice.allowance_total or allowances)
        + (invoice.charge_total or charges)
    )
    if invoice.top_lines or invoice.line_total is not None:
        yield from _differs("Nettobetrag", invoice.net, "Positionen − Abzüge + Zuschläge", net)
    yield from _differs("Bruttobetrag", invoice.gross, "Netto + Umsatzsteuer", invoice.net + invoice.vat)
    due = invoice.gross - (invoice.prepaid or ZERO) + (invoice.rounding or ZERO) + invoice.third_party
    yield from _differs("Zahlbetrag", invoice.due, "Brutto − bereits gezahlt", due)
    if invoice.third_party:
        yield f"Der Zahlbetrag enthält Forderungen Dritter von {number(invoice.third_party, 2)}."


def _vat(invoice: EInvoice) -> Iterator[str]:
    groups = invoice.vat_groups
    if not groups:
        return
    yield from _differs("Umsatzsteuer", invoice.vat, "die Addition", total(g.amount for g in groups))
    if all(group.base is not None for group in groups):
        bases = total(group.base or ZERO for group in groups)
        yield from _differs("Nettobetrag", invoice.net, "die Summe der Steuerbasen", bases)
    for group in groups:
        rate = group.rate or ZERO
        if group.base is not None:
            how = f"{number(rate)} % von {number(group.base, 2)}"
            yield from _differs("Umsatzsteuer", group.amount, how, percent_of(group.base, rate))
        if group.category == REVERSE_CHARGE and group.amount:
            yield "Die Rechnung weist Umsatzsteuer aus, obwohl der Auftraggeber sie schuldet (§ 13b UStG)."
    for line in invoice.top_lines:
        if line.vat_rate is not None and all((group.rate or ZERO) != line.vat_rate for group in groups):
            yield f"Position {line.id}: Ihr Steuersatz {number(line.vat_rate)} % fehlt in der Steuersumme."


def _percentages(place: str, adjustments: tuple[Adjustment, ...]) -> Iterator[str]:
    for item in adjustments:
        if item.percent is not None and item.base is not None:
            what = f"{place}{'Zuschlag' if item.is_charge else 'Abzug'} „{item.reason[:60]}“"
            how = f"{number(item.percent)} % von {number(item.base, 2)}"
            yield from _differs(what, item.amount, how, percent_of(item.base, item.percent))


def _line(line: InvoiceLine) -> Iterator[str]:
    place, extra = f"Position {line.id}", balance(line.adjustments)
    also = " samt Abzügen und Zuschlägen" if extra else ""
    yield from _percentages(f"{place}, ", line.adjustments)
    if line.children:
        summed = total(child.amount for child in line.children)
        yield from _differs(place, line.amount, f"die Summe der Unterpositionen{also}", summed + extra)
        if extra:
            yield f"{place}: Abzüge und Zuschläge von {number(extra, 2)} stehen in keiner Unterposition."
    elif line.quantity is not None and line.price is not None:
        per = "" if line.base_quantity == 1 else f" je {number(line.base_quantity)}"
        how = f"{number(line.quantity)} × {number(line.price, 2)}{per}{also}"
        yield from _differs(
            place, line.amount, how, cents(line.quantity * line.price / line.base_quantity) + extra
        )
    elif line.amount:
        yield f"{place}: Menge oder Preis fehlt, der Betrag lässt sich nicht nachrechnen."
