"""What a statement points out without changing an amount."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from billing.rechnung.berechnung.model import AbzugArt, Inputs, Result
from billing.rechnung.berechnung.statement import Line
from billing.rechnung.models import Abnahme
from contracts.vertrag.lv.model import Art
from foundation.german import day, euro, number
from foundation.money import ZERO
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
    unproven = [line.oz for line in lines if line.geprueft > line.mengenbuch]
    yield from _naming("Mehr als im Mengenbuch, OZ", unproven)
    fallen = [line.oz for line in lines if line.geprueft < line.zuletzt]
    yield from _naming(
        "Weniger als in der letzten Rechnung, obwohl die Mengen ab Baubeginn zählen, OZ", fallen
    )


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
    if result.faellig < 0:
        yield f"Die Abrechnung ergibt eine Rückforderung von {euro(-result.faellig)}."
    balances = [
        f"{each.titel} ({euro(each.faellig - each.beglichen)})"
        for each in inputs.frueher
        if each.beglichen is not None and each.beglichen != each.faellig
    ]
    yield from _naming("Nach den erfassten Zahlungen nicht ausgeglichen und hier verrechnet", balances)
    if not (abnahme and inputs.schluss):
        return
    if not abnahme.strafe_vorbehalten and any(each.art is AbzugArt.VERTRAGSSTRAFE for each in inputs.abzuege):
        yield "Die Vertragsstrafe wurde bei der Abnahme nicht vorbehalten (§ 11 Abs. 4 VOB/B)."
    if _LOWERED_VAT[0] <= abnahme.datum <= _LOWERED_VAT[1] and abnahme.ust_prozent == 19:
        yield f"Am Tag der Abnahme ({day(abnahme.datum)}) betrug der Regelsteuersatz 16 %."
