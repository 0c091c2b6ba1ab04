"""What a statement points out without changing an amount."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from billing.rechnung.berechnung.model import AbzugArt, Inputs, Result
from billing.rechnung.berechnung.settle import vat_paid_out
from billing.rechnung.berechnung.statement import Line, Statement
from billing.rechnung.lines import AS_BOOKED, NOT_BILLABLE, pays_more
from billing.rechnung.models import Abnahme, Buergschaft, Rechnung
from contracts.mengen import ledger
from contracts.vertrag.lv.leistung import Leistung, leistung
from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.sums import StepKind
from contracts.vertrag.models import Vertrag
from foundation.db.fields import exact_sum
from foundation.german import day, euro, number
from foundation.money import ZERO, percent_of, total
from foundation.months import Month

_MOST_NAMED = 30
_LOWERED_VAT = (date(2020, 7, 1), date(2020, 12, 31))


def _naming(text: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        rest = f" und {number(len(names) - _MOST_NAMED)} weitere" if len(names) > _MOST_NAMED else ""
        yield f"{text}: {', '.join(names[:_MOST_NAMED])}{rest}."


def about_quantities(inputs: Inputs, lines: Sequence[Line]) -> Iterator[str]:
    planned = {
        position.oz: position.menge
        for part in inputs.teile
        for position in part.lv.positionen
        if position.menge
        and position.in_summe
        and not position.entfaellt
        and position.art is not Art.PAUSCHAL
    }
    share = {oz: inputs.mengen.get(oz, ZERO) / menge for oz, menge in planned.items()}
    above = [oz for oz, value in share.items() if value > Decimal("1.1")]
    yield from _naming("Über 110 % der beauftragten Menge (§ 2 Abs. 3 VOB/B), OZ", above)
    if inputs.schluss:
        below = [oz for oz, value in share.items() if value < Decimal("0.9")]
        yield from _naming("Unter 90 % der beauftragten Menge (§ 2 Abs. 3 VOB/B), OZ", below)
    unproven = [line.oz for line in lines if pays_more(line.geprueft, line.mengenbuch, line.ep)]
    yield from _naming("Mehr vergütet, als im Mengenbuch steht, OZ", unproven)
    fallen = [line.oz for line in lines if line.geprueft < line.zuletzt]
    yield from _naming(
        "Weniger als in der letzten Rechnung, obwohl die Mengen ab Baubeginn zählen, OZ", fallen
    )


def about_unpaid_work(rechnung: Rechnung, lines: Sequence[Line]) -> Iterator[str]:
    barred = [line.oz for line in lines if line.mengenbuch and line.grund == NOT_BILLABLE]
    yield from _naming(f"Gebucht, aber {NOT_BILLABLE} und deshalb nicht vergütet, OZ", barred)
    short = [n.oz for n in lines if not n.grund and pays_more(n.mengenbuch, n.gefordert, n.ep)]
    yield from _naming("Weniger gefordert, als im Mengenbuch steht, OZ", short)
    if rechnung.is_schluss:
        vertrag = rechnung.vertrag
        late = ledger.sums(vertrag.buchungen.filter(datum__gt=rechnung.stichtag))
        names = [oz for pk, oz in vertrag.positionen.values_list("pk", "oz") if late.get(pk)] if late else []
        yield from _naming("Nach dem Stichtag gebucht und deshalb nicht enthalten, OZ", names)


def about_lump_sums(inputs: Inputs, billed: Leistung) -> Iterator[str]:
    """§ 2 Abs. 7 VOB/B: a lump sum is owed in full for the finished work, whatever was measured."""
    short = []
    for part, sums in billed.parts if inputs.schluss else ():
        agreed = {None: part.lv.pauschale} | {s.oz: s.pauschale for s in part.lv.abschnitte if s.in_summe}
        for step in (step for step in sums.adjustments if step.kind is StepKind.PAUSCHALE):
            paid, whole = step.basis + step.betrag, agreed.get(step.abschnitt)
            if whole and paid < whole:
                short.append(f"{step.label.removeprefix('Ausgleich zur ')}: {euro(paid)} von {euro(whole)}")
    yield from _naming("Nicht zu 100 % festgestellt und deshalb nur zum Teil vergütet", short)


def about_third_parties(rechnung: Rechnung, inputs: Inputs) -> Iterator[str]:
    """V 450 no. 2.4: the contractor is paid for this work too; the authority recovers it."""
    rows = rechnung.vertrag.buchungen.filter(datum__lte=rechnung.stichtag).exclude(dritter="")
    shares: defaultdict[str, dict[str, Decimal]] = defaultdict(dict)
    summed = (
        rows.order_by("dritter").values_list("dritter", "position__oz").annotate(sum=exact_sum("menge", 3))
    )
    for name, oz, menge in summed:
        if menge and oz in inputs.mengen:
            shares[name][oz] = min(menge, inputs.mengen[oz])
    values = [
        f"{name} {euro(leistung(inputs.teile, inputs.nachlass, own).netto)}" for name, own in shares.items()
    ]
    yield from _naming("Enthalten sind Leistungen für Dritte, netto nach Nachlass", values)


def about_changes(inputs: Inputs, lines: Sequence[Line], previous: Statement | None) -> Iterator[str]:
    """Invoices are cumulative, so whatever differs from the last one also changes what that one paid for."""
    if not (previous and (before := previous.eingaben)):
        return
    earlier = {line.id: line for line in previous.zeilen if line.geprueft or line.gefordert}
    pairs = [(earlier[line.id], line) for line in lines if line.id in earlier]
    changed = {
        "Nachlass": before.nachlass != inputs.nachlass,
        "Umsatzsteuersatz": before.steuer.ust_prozent != inputs.steuer.ust_prozent,
        "Steuerschuldnerschaft": before.steuer.steuerschuldumkehr != inputs.steuer.steuerschuldumkehr,
        "Einbehalt je Abschlag": before.sicherheit.einbehalt_prozent != inputs.sicherheit.einbehalt_prozent,
    } | {
        f"Preis der OZ {new.oz}": (old.ep, old.nachlass_prozent) != (new.ep, new.nachlass_prozent)
        for old, new in pairs
    }
    yield from _naming(
        "Seit der letzten Rechnung geändert, rückwirkend für die ganze Leistung",
        [name for name, differs in changed.items() if differs],
    )
    lapsed = [
        f"{new.oz} ({old.grund})"
        for old, new in pairs
        if old.grund != NOT_BILLABLE
        and (not new.grund or new.grund.startswith(AS_BOOKED))
        and all(
            pays_more(menge, old.geprueft, old.ep) for menge in (old.gefordert, old.mengenbuch, new.geprueft)
        )
    ]
    yield from _naming("In der letzten Rechnung von der Prüfung gekürzt, in dieser nicht mehr, OZ", lapsed)


def about_excess(claimed: Decimal | None, result: Result) -> Iterator[str]:
    if claimed is not None and result.faellig > claimed:
        yield f"Fällig sind {euro(result.faellig - claimed)} mehr, als die Rechnung fordert."


def about_buergschaft(vertrag: Vertrag, result: Result, *, schluss: bool) -> Iterator[str]:
    """Any Bürgschaft ends the retention, so one that is too low leaves the authority short of security."""
    art, percent, base = (
        Buergschaft.Art.MAENGEL,
        vertrag.maengelsicherheit_prozent,
        result.stand.sicherheit_basis,
    )
    if not schluss:
        art, percent, base = Buergschaft.Art.ERFUELLUNG, vertrag.sicherheit_prozent, vertrag.auftragssumme
        base += vat_paid_out(base, result.steuer) if vertrag.einbehalt_auf_brutto else 0
    covered = total(each.betrag for each in vertrag.buergschaften.filter(art=art, zurueckgegeben_am=None))
    if 0 < covered < (agreed := percent_of(base, percent)):
        yield f"Die Bürgschaft für {art.label} deckt {euro(covered)}, vereinbart sind {euro(agreed)}."


def about_prices(case: dict[str, Any] | None, previous: dict[str, Any] | None) -> Iterator[str]:
    """An approved invoice keeps its index values; the next one takes the corrected ones and says so."""
    before = previous["reihen"] if previous else {}
    changes = [
        f"{name} {Month.parse(month)} von {number(Decimal(old))} auf {number(Decimal(value))}"
        for name, values in (case["reihen"] if case else {}).items()
        for month, value in values.items()
        if (old := before.get(name, {}).get(month)) and Decimal(old) != Decimal(value)
    ]
    yield from _naming("Seit der letzten Rechnung geänderte Preiswerte", changes)


def about_sums(inputs: Inputs, result: Result, abnahme: Abnahme | None) -> Iterator[str]:
    if result.zahlbetrag < 0:
        yield f"Die Abrechnung ergibt eine Rückforderung von {euro(-result.zahlbetrag)}."
    balances = [f"{each.titel} ({euro(each.offen)})" for each in inputs.frueher if each.offen]
    yield from _naming("Nach den erfassten Zahlungen nicht ausgeglichen und hier verrechnet", balances)
    if not (abnahme and inputs.schluss):
        return
    if not abnahme.strafe_vorbehalten and any(each.art is AbzugArt.VERTRAGSSTRAFE for each in inputs.abzuege):
        yield "Die Vertragsstrafe wurde bei der Abnahme nicht vorbehalten (§ 11 Abs. 4 VOB/B)."
    if _LOWERED_VAT[0] <= abnahme.datum <= _LOWERED_VAT[1] and abnahme.ust_prozent == 19:
        yield f"Am Tag der Abnahme ({day(abnahme.datum)}) betrug der Regelsteuersatz 16 %."
