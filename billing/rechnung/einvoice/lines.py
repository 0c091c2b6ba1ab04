"""The tree of invoice lines. UBL nests its sub lines; CII lists them flat, each naming its parent."""

from dataclasses import replace
from decimal import Decimal

from billing.rechnung.einvoice.codes import UNITS
from billing.rechnung.einvoice.fields import Part
from billing.rechnung.einvoice.model import Adjustment, InvoiceLine, balance
from foundation.files import limits
from foundation.money import total

MAX_DEPTH = 20
_INDICATORS = {"true": True, "1": True, "false": False, "0": False}


def read_adjustments(owner: Part) -> tuple[Adjustment, ...]:
    adjustments = []
    for part in owner.all("adjustment"):
        is_charge = _INDICATORS.get(part.text("is charge").lower())
        if is_charge is None:
            raise part.missing("is charge", "die Angabe, ob es ein Zuschlag oder ein Abzug ist")
        adjustments.append(_adjustment(part, is_charge))
    return (*adjustments, *(_adjustment(part, True) for part in owner.all("freight")))


def _adjustment(part: Part, is_charge: bool) -> Adjustment:
    return Adjustment(
        is_charge,
        amount=part.required_number("adjustment amount", "der Betrag"),
        reason=part.text("reason"),
        percent=part.number("percent"),
        base=part.number("base"),
        vat_category=part.text("category"),
        vat_rate=part.number("rate"),
    )


def read_lines(invoice: Part) -> tuple[InvoiceLine, ...]:
    parts = [part for part in invoice.all("line") if part.text("line role") != "INFORMATION"]
    if len(parts) > limits.MAX_POSITIONS:
        raise limits.too_many("Positionen", limits.MAX_POSITIONS)
    ids = {part.text("line id") for part in parts}
    tops: list[Part] = []
    below: dict[str, list[Part]] = {}
    for part in parts:
        parent = part.text("line parent")
        is_child = parent and parent in ids and parent != part.text("line id")
        (below.setdefault(parent, []) if is_child else tops).append(part)
    lines = tuple(line for part in tops for line in _line(part, below, 1))
    if below:
        raise below.popitem()[1][0].refusal("Die Positionen sind einander im Kreis untergeordnet.")
    return lines


def _line(part: Part, below: dict[str, list[Part]], depth: int) -> list[InvoiceLine]:
    if depth > MAX_DEPTH:
        raise part.refusal(f"Die Positionen sind tiefer als {MAX_DEPTH} Stufen gegliedert.")
    line_id = part.text("line id")
    subordinate = part.all("sub line") + below.pop(line_id, [])
    children = tuple(line for child in subordinate for line in _line(child, below, depth + 1))
    adjustments = read_adjustments(part)
    if children and part.number("line amount") is None:
        amount = total(child.amount for child in children) + balance(adjustments)
    else:
        amount = part.required_number("line amount", f"der Betrag der Position {line_id}")
    base_quantity = part.number("base quantity")
    if base_quantity is not None and base_quantity <= 0:
        raise part.refusal(f"Die Basismenge des Preises der Position {line_id} ist nicht größer als null.")
    code = next((quantity.attribute("unitCode") for quantity in part.all("quantity")), "")
    line = InvoiceLine(
        id=line_id,
        text=part.text("line text"),
        quantity=part.number("quantity"),
        unit_code=code,
        unit=UNITS.get(code.upper(), code),
        price=part.number("price"),
        base_quantity=base_quantity or Decimal(1),
        amount=amount,
        description=" ".join(part.texts("line description")),
        references=part.texts("line reference"),
        vat_category=part.text("category"),
        vat_rate=part.number("rate"),
        adjustments=adjustments,
    )
    if part.text("line role") == "DETAIL":  # billed itself, beside whatever is listed below it
        return [line, *children]
    return [replace(line, children=children)]
