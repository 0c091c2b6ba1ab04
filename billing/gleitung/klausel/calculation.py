"""From the rows to the Erstattung (Richtlinie 225 nos. 3 to 8, Formblatt 376-B nos. 2 to 4)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation, localcontext
from typing import Any

from billing.gleitung.klausel.model import Base, Case, Result, ResultRow, Series
from billing.gleitung.klausel.prices import EXACT, base_of, indices_of, missing, price_at
from foundation.errors import Refusal
from foundation.money import ZERO, cents, percent_of, total

TOTALS = ("mehraufwand", "minderaufwand", "saldo", "bagatellbetrag", "selbstbeteiligung", "erstattung")
_MOST_GAPS = 12


def compute(case: Case) -> Result:
    """Raises a Refusal, naming series and month, where a value is missing that must not be."""
    entries = case.verzeichnis.values()
    try:
        with localcontext(EXACT):
            indices = {name: indices_of(case, name) for name in dict.fromkeys(e.reihe for e in entries)}
            bases = {entry.id: base_of(case, entry, indices[entry.reihe]) for entry in entries}
            lines = _lines(case, bases, indices)
            if case.final:
                _refuse_open_rows(case, lines)
            return _settle(case, bases, lines)
    except InvalidOperation:
        raise Refusal("Die Beträge sind zu groß. Bitte Preise, Indizes und Mengen prüfen.") from None


def result_json(result: Result) -> dict[str, Any]:
    rows = [
        {
            "basiswert": f"{line.basiswert:f}",
            "monatspreis": None if line.monatspreis is None else f"{line.monatspreis:f}",
            "betrag": None if line.betrag is None else str(line.betrag),
        }
        for line in result.zeilen
    ]
    return {"zeilen": rows} | {key: str(getattr(result, key)) for key in TOTALS}


def _counted(case: Case, quantities: Sequence[Decimal]) -> list[Decimal]:
    """Only what is paid for counts, the earlier months first (Richtlinie 225 nos. 5.1 and 5.2)."""
    left = {key: entry.limit for key, entry in case.verzeichnis.items() if entry.limit is not None}
    counted = list(quantities)
    rows = case.leistungen
    months = [row.monat.year * 12 + row.monat.month for row in rows] if left else []
    for number in sorted(range(len(months)), key=months.__getitem__):
        key = rows[number].eintrag
        if (rest := left.get(key)) is not None:
            if counted[number] > rest:
                counted[number] = rest
            left[key] = rest - counted[number]
    return counted


def _lines(case: Case, bases: Mapping[str, Base], indices: Mapping[str, Series]) -> tuple[ResultRow, ...]:
    """Delay takes the lower price (no. 5.3); a subcontractor's extra cost needs proof (no. 8)."""
    quantities = [
        (row.stoffmenge or ZERO) if row.menge is None else row.menge * case.verzeichnis[row.eintrag].faktor
        for row in case.leistungen
    ]
    lines = []
    for row, quantity, counted in zip(case.leistungen, quantities, _counted(case, quantities), strict=True):
        base = bases[row.eintrag]
        series = indices[base.entry.reihe]
        lowest = index = series.get(row.monat)
        soll_index = price = full = amount = None
        if row.soll_monat is not None:
            soll_index = series.get(row.soll_monat)
            lowest = min(index, soll_index) if index and soll_index else None
        if lowest is not None:
            price = price_at(case, base, lowest)
            full = amount = cents(counted * (price - base.basiswert))
            if row.nachunternehmer:
                amount = min(full, cents(row.nachgewiesen or ZERO))
        lines.append(
            ResultRow(
                row, base.entry, quantity, counted, base.basiswert, index, soll_index, price, full, amount
            )
        )
    return tuple(lines)


def gaps(case: Case, line: ResultRow) -> list[str]:
    """Why a row is open: one sentence for each month without a value."""
    wanted = {line.row.monat: line.index}
    if line.row.soll_monat:
        wanted[line.row.soll_monat] = line.soll_index
    return [missing(case, line.entry, month) for month, index in wanted.items() if index is None]


def _refuse_open_rows(case: Case, lines: Sequence[ResultRow]) -> None:
    found = list(dict.fromkeys(gap for line in lines if line.betrag is None for gap in gaps(case, line)))
    if found:
        more = f" Weitere fehlende Werte: {len(found) - _MOST_GAPS}." if len(found) > _MOST_GAPS else ""
        raise Refusal(f"Die Schlussrechnung braucht alle Monatswerte. {' '.join(found[:_MOST_GAPS])}{more}")


def _settle(case: Case, bases: Mapping[str, Base], lines: tuple[ResultRow, ...]) -> Result:
    """Netting, Bagatelle and Selbstbeteiligung (Richtlinie 225 nos. 3 and 4, 376-B nos. 2.5 to 2.8)."""
    klausel = case.klausel
    amounts = [line.betrag for line in lines if line.betrag]
    mehraufwand = total(amount for amount in amounts if amount > ZERO)
    saldo = total(amounts)
    bagatell_basis = total(case.listed_sums.values())
    if klausel.municipal:
        bagatellbetrag = ZERO
        share_basis = total(
            line.counted * (line.entry.kalkulierter_preis or ZERO) for line in lines if not line.open
        )
    else:
        bagatellbetrag = percent_of(bagatell_basis, klausel.bagatell_prozent)
        share_basis = abs(saldo)
    share = percent_of(share_basis, klausel.selbstbeteiligung_prozent)
    selbstbeteiligung = max(share, bagatellbetrag)
    return Result(
        case=case,
        bases=bases,
        zeilen=lines,
        mehraufwand=mehraufwand,
        minderaufwand=mehraufwand - saldo,
        saldo=cents(saldo),
        bagatell_basis=bagatell_basis,
        bagatellbetrag=bagatellbetrag,
        share_basis=share_basis,
        share=share,
        selbstbeteiligung=selbstbeteiligung,
        erstattung=cents(max(ZERO, abs(saldo) - selbstbeteiligung).copy_sign(saldo)),
    )
