"""From checked quantities to the amount due (§§ 14, 16 and 17 VOB/B)."""

from decimal import Decimal

from billing.rechnung.berechnung.model import (
    ABZUG_LABELS,
    SICHERHEIT,
    AbzugArt,
    Inputs,
    Item,
    Previous,
    Result,
    Single,
    Tax,
    security_label,
)
from contracts.vertrag.lv.leistung import Leistung, leistung
from foundation.german import NBSP, euro, number
from foundation.money import ZERO, cents, percent_of, total


def share(percent: Decimal, base: Decimal) -> str:
    return f"{number(percent)}{NBSP}% von {euro(base)}"


def vat_paid_out(net: Decimal, tax: Tax) -> Decimal:
    return ZERO if tax.steuerschuldumkehr else percent_of(net, tax.ust_prozent)


class _Column:
    """A running sum that remembers its lines."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.sum = ZERO

    def add(self, text: str, amount: Decimal, formula: str = "") -> None:
        self.items.append(Item(text, cents(amount), formula))
        self.sum += cents(amount)

    def close(self, text: str, style: str = "sum") -> Decimal:
        self.items.append(Item(text, self.sum, stil=style))
        return self.sum


def _work(column: _Column, inputs: Inputs, billed: Leistung) -> None:
    for part, sums in billed.parts:
        if sums.positionen or not part.nachtrag:
            column.add(f"Leistung {part.titel}", total(sums.positionen.values()), "Summe der Positionen")
        for step in sums.adjustments:
            if step.betrag:
                column.add(step.label, step.betrag, f"bezogen auf {euro(step.basis)}")
    if inputs.nachlass.prozent:
        column.add("Nachlass", -billed.nachlass, share(inputs.nachlass.prozent, billed.nachlass_basis))


def _deduct(column: _Column, inputs: Inputs, art: AbzugArt) -> dict[str, Decimal]:
    """All deductions of one kind share one base, so none is taken of another."""
    base, amounts = column.sum, {}
    for each in (each for each in inputs.abzuege if each.art is art):
        amount, formula = each.betrag or ZERO, ""
        if each.prozent is not None:
            amount, formula = percent_of(base, each.prozent), share(each.prozent, base)
        if each.freigegeben:
            formula = f"{euro(amount)} − {euro(each.freigegeben)} freigegeben"
        amounts[each.id] = amount - each.freigegeben
        column.add(f"{ABZUG_LABELS[art]}: {each.text}", -amounts[each.id], formula)
    return amounts


def _security(inputs: Inputs, base: Decimal) -> tuple[Decimal, str]:
    """§ 17 Abs. 6: a share of each payment until the agreed security is reached; at the end, that for defects."""
    terms, before = inputs.sicherheit, inputs.zuletzt
    percent = terms.maengel_prozent if inputs.schluss else terms.einbehalt_prozent
    if not percent:
        return ZERO, ""
    if terms.buergschaft:
        return ZERO, "entfällt, eine Bürgschaft liegt vor"
    full = max(percent_of(base, percent), ZERO)
    limits = [(full, share(percent, base))]
    if not inputs.schluss:
        if terms.grenze_prozent:
            ordered = leistung(inputs.teile, inputs.nachlass).netto
            ordered += vat_paid_out(ordered, inputs.steuer) if terms.auf_brutto else ZERO
            ceiling = max(percent_of(ordered, terms.grenze_prozent), ZERO)
            limits.append((ceiling, f"höchstens {share(terms.grenze_prozent, ordered)} Auftragssumme"))
        growth = max(full - max(percent_of(before.sicherheit_basis, percent), ZERO), ZERO)
        formula = f"bisher {euro(before.sicherheit_vor_freigaben)} + {euro(growth)} von dieser Zahlung"
        limits.append((before.sicherheit_vor_freigaben + growth, formula))
    return min(limits, key=lambda limit: limit[0])


def _payable(column: _Column, open_balance: Decimal, label: str) -> tuple[Decimal, Decimal]:
    due = column.close("Fälliger Betrag" if column.sum >= 0 else "Rückforderung", "result")
    if open_balance:
        column.add(label, open_balance, "angeordnet, abzüglich der erfassten Zahlungen")
        column.close("Noch zu zahlen" if column.sum >= 0 else "Zurückzuzahlen", "result")
    return due, column.sum


def settle(inputs: Inputs) -> Result:
    column, tax = _Column(), inputs.steuer
    billed = leistung(inputs.teile, inputs.nachlass, inputs.mengen)
    _work(column, inputs, billed)
    _deduct(column, inputs, AbzugArt.MINDERUNG)
    if inputs.gleitung is not None:
        column.add("Stoffpreisgleitung", inputs.gleitung, "Erstattung nach der Gleitklausel, ohne Nachlass")
    _deduct(column, inputs, AbzugArt.UMLAGE)
    net = column.close("Summe netto")
    vat = vat_paid_out(net, tax)
    reverse = "Steuerschuldnerschaft des Leistungsempfängers (§ 13b UStG)"
    column.add("Umsatzsteuer", vat, reverse if tax.steuerschuldumkehr else share(tax.ust_prozent, net))
    gross = column.close("Summe brutto")

    base = gross if inputs.sicherheit.auf_brutto else net
    security, formula = _security(inputs, base)
    released = ZERO if inputs.schluss else min(inputs.sicherheit.freigegeben, security)
    if formula:
        label = security_label(schluss=inputs.schluss)
        column.add(
            label, released - security, f"{formula}, {euro(released)} freigegeben" if released else formula
        )
    retained = {SICHERHEIT: security - released, **_deduct(column, inputs, AbzugArt.MAENGELEINBEHALT)}
    penalty = total(_deduct(column, inputs, AbzugArt.VERTRAGSSTRAFE).values())
    for earlier in inputs.frueher:
        column.add(f"Bereits angeordnet: {earlier.titel}", -earlier.faellig)

    balances = total(earlier.offen for earlier in inputs.frueher)
    due, payable = _payable(column, balances, "Offener Saldo früherer Rechnungen")
    return Result(
        posten=tuple(column.items),
        faellig=due,
        zahlbetrag=payable,
        steuer=tax,
        skonto_prozent=inputs.skonto_prozent,
        skonto=percent_of(max(min(due, payable), ZERO), inputs.skonto_prozent),
        leistung=billed.netto,
        gleitung=inputs.gleitung or ZERO,
        netto=net,
        brutto=gross,
        umsatzsteuer_anteil=vat - inputs.zuletzt.umsatzsteuer,
        vertragsstrafe=penalty,
        einbehalte={key: amount for key, amount in retained.items() if amount},
        abzuege=tuple(each.id for each in inputs.abzuege),
        stand=Previous(vat, base, security),
    )


def settle_single(single: Single) -> Result:
    column = _Column()
    column.add(single.text, single.betrag)
    due, payable = _payable(column, single.offen, "Darauf noch nicht gezahlt")
    return Result(tuple(column.items), due, payable, single.steuer)
