"""Each step of the clause in German, with its actual numbers. All strings are plain text."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from billing.gleitung.klausel.calculation import gaps
from billing.gleitung.klausel.model import Base, Case, Entry, Result, ResultRow
from billing.gleitung.klausel.prices import RATE_PLACES
from foundation.german import NBSP, euro, number
from foundation.money import round_half_up, total
from foundation.months import Month

DEPARTURE = (
    "Abweichung vom Formblatt: Der Selbstbehalt bemisst sich nach dem kalkulierten Stoffpreis des "
    "Auftragnehmers statt nach den Mehr- oder Minderaufwendungen. Eine Bagatellgrenze gilt nicht."
)
_ENTRIES_ON_SCREEN = 50
_ROWS_IN_TABLES = 500
_ROWS_ON_SCREEN = 400
# The paragraph of Richtlinie 225, and that of Formblatt 376-B.
_SOURCES = {
    "base": ("6.4", "3.1, 3.2"),
    "price": ("6.4", "3.3, 3.4"),
    "quantity": ("5.1, 5.2", "1.2, 2.2"),
    "delay": ("5.3", "2.2"),
    "amount": ("6.5", "3.4"),
    "proof": ("8", "4"),
    "saldo": ("6.6", "2.8"),
    "bagatelle": ("3.2", "2.5"),
    "share": ("4.2", "2.6, 2.7"),
    "erstattung": ("6.6", "3.5"),
}


@dataclass(frozen=True, slots=True)
class Step:
    label: str
    formula: str
    """Empty where the value is given, not computed."""
    value: str
    source: str = ""

    def __str__(self) -> str:
        return (
            f"{self.label}: {self.formula} = {self.value}" if self.formula else f"{self.label}: {self.value}"
        )


@dataclass(frozen=True, slots=True)
class ExplainedRow:
    """Its texts are made when they are asked for, since a page shows few of many rows."""

    result: Result = field(repr=False)
    line: ResultRow

    @property
    def steps(self) -> tuple[Step, ...]:
        return row_steps(self.result, self.line)

    @property
    def remarks(self) -> tuple[str, ...]:
        return remarks(self.result.case, self.line)


@dataclass(frozen=True, slots=True)
class ExplainedEntry:
    entry: Entry
    heading: str
    steps: tuple[Step, ...]
    rows: tuple[ExplainedRow, ...]
    subtotal: Decimal


@dataclass(frozen=True)
class Explanation:
    title: str
    terms: tuple[Step, ...]
    departure: str
    """Empty unless the municipal Selbstbehalt is agreed."""
    entries: tuple[ExplainedEntry, ...]
    totals: tuple[Step, ...]
    notes: tuple[str, ...]

    @cached_property
    def is_long(self) -> bool:
        """Whether its print needs the lean layout."""
        return sum(len(entry.rows) for entry in self.entries) > _ROWS_IN_TABLES

    @property
    def on_screen(self) -> list[tuple[ExplainedEntry, tuple[ExplainedRow, ...]]]:
        """The first entries, each with its first rows, so that a page stays small."""
        entries = self.entries[:_ENTRIES_ON_SCREEN]
        few = sum(len(entry.rows) for entry in entries) <= _ROWS_ON_SCREEN
        most = _ROWS_ON_SCREEN if few else _ROWS_ON_SCREEN // len(entries)
        return [(entry, entry.rows[:most]) for entry in entries]


def explain(result: Result) -> Explanation:
    case = result.case
    entries = tuple(
        ExplainedEntry(
            entry=case.verzeichnis[key],
            heading=heading(case.verzeichnis[key]),
            steps=base_steps(case, result.bases[key]),
            rows=tuple(ExplainedRow(result, line) for line in lines),
            subtotal=total(line.betrag for line in lines if line.betrag),
        )
        for key, lines in result.rows_by_entry().items()
    )
    departure = DEPARTURE if case.klausel.municipal else ""
    return Explanation(title(case), terms(case), departure, entries, total_steps(result), notes(result))


def title(case: Case) -> str:
    invoice = "Schlussrechnung" if case.final else "Abschlagsrechnung"
    return f"Stoffpreisgleitung nach Formblatt {case.klausel.art}, {invoice}"


def heading(entry: Entry) -> str:
    moment = f", Abrechnungszeitpunkt {entry.zeitpunkt.capitalize()}" if entry.zeitpunkt else ""
    return f"{entry.label}{moment} – Reihe {entry.reihe}"


def terms(case: Case) -> tuple[Step, ...]:
    """The settings of the contract that are in force."""
    klausel = case.klausel
    share = _percent(klausel.selbstbeteiligung_prozent)
    found = {
        "Versand der Vergabeunterlagen": str(klausel.versand or ""),
        "Eröffnung der Angebote": str(klausel.eroeffnung),
        "Rundung": f"Preise kaufmännisch auf {klausel.nachkommastellen} Nachkommastellen, Beträge auf Cent",
    }
    if klausel.municipal:
        found["Selbstbeteiligung"] = f"{share} des kalkulierten Stoffpreises (Abweichung vom Formblatt)"
    else:
        found["Bagatellgrenze"] = f"{_percent(klausel.bagatell_prozent)} der {_sum_name(case)} (netto)"
        found["Selbstbeteiligung"] = f"{share} des Saldos, mindestens der Bagatellbetrag"
    if klausel.kursreihe:
        found["Dollarkurs"] = f"Reihe {klausel.kursreihe}, Monatsmittel auf {RATE_PLACES} Nachkommastellen"
    if klausel.ebv is not None:
        where = "im Basiswert und im Monatspreis" if klausel.ebv_im_monatspreis else "nur im Basiswert"
        found["Erdölbevorratungsbeitrag (EBV)"] = f"{number(klausel.ebv, 2)}{NBSP}€/t, {where}"
    return tuple(Step(label, "", value) for label, value in found.items() if value)


def base_steps(case: Case, base: Base) -> tuple[Step, ...]:
    """How an entry's base price came about."""
    entry, klausel, source = base.entry, case.klausel, _source(case, "base")
    name = "Basiswert" if entry.treibstoff else "Basiswert 2"
    steps = []
    if klausel.versand and base.index_versand:
        steps.append(_index_step(case, entry, klausel.versand, base.index_versand, " (Versand)"))
    if base.index_eroeffnung:
        steps.append(_index_step(case, entry, klausel.eroeffnung, base.index_eroeffnung, " (Eröffnung)"))
    formula = ""
    if base.start_price is not None and base.index_versand and base.index_eroeffnung:
        start = _price(case, entry, base.start_price)
        by_volume = ""
        if entry.marktpreis and entry.dichte:
            by_volume = f"{number(entry.marktpreis, 2)}{NBSP}€/m³ ÷ {number(entry.dichte)}{NBSP}t/m³"
        steps.append(Step("Marktpreis" if entry.treibstoff else "Basiswert 1", by_volume, start))
        formula = f"{start} × {_index(entry, base.index_eroeffnung)} ÷ {_index(entry, base.index_versand)}"
    elif entry.basiswert_2 is None and base.index_eroeffnung:
        formula = _plus_ebv(case, entry, base.index_eroeffnung)
    else:
        name += " (Stoffpreis des Bieters)" if klausel.art == "225a" else " (festgelegt)"
        source = ""
    steps.append(Step(name, formula, _price(case, entry, base.basiswert), source))
    if entry.limit is not None:
        steps.append(Step("Höchstens anrechenbar", "", _mass(entry, entry.limit), _source(case, "quantity")))
    return tuple(steps)


def row_steps(result: Result, line: ResultRow) -> tuple[Step, ...]:
    """Quantity, price and amount of a row. An open row has its quantity only."""
    case, row, entry = result.case, line.row, line.entry
    steps = []
    if row.menge is not None and entry.faktor != 1:
        formula = f"{number(row.menge)} × {number(entry.faktor)}"
        steps.append(Step("Stoffmenge", formula, _mass(entry, line.stoffmenge), _source(case, "quantity")))
    if line.capped:
        formula = f"{_mass(entry, line.stoffmenge)} − {_mass(entry, line.stoffmenge - line.counted)}"
        steps.append(Step("Anrechenbar", formula, _mass(entry, line.counted), _source(case, "quantity")))
    if line.index is None or line.monatspreis is None or line.full_amount is None or line.betrag is None:
        return tuple(steps)
    month, index = row.monat, line.index
    if entry.treibstoff:
        steps.append(_index_step(case, entry, month, index))
    if row.soll_monat and line.soll_index:
        if entry.treibstoff:
            steps.append(_index_step(case, entry, row.soll_monat, line.soll_index))
        both = f"{_index(entry, index)} ({month}) und {_index(entry, line.soll_index)} ({row.soll_monat})"
        if line.soll_index < index:
            month, index = row.soll_monat, line.soll_index
        steps.append(
            Step("Verzug", f"niedrigerer Wert von {both}", _index(entry, index), _source(case, "delay"))
        )
    price = _price(case, entry, line.monatspreis)
    label = f"Monatspreis {month}" if entry.treibstoff else f"Basiswert 3 für {month}"
    steps.append(
        Step(label, _price_formula(case, result.bases[entry.id], index), price, _source(case, "price"))
    )
    formula = f"{_mass(entry, line.counted)} × ({price} − {_price(case, entry, line.basiswert)})"
    steps.append(Step("Betrag", formula, euro(line.full_amount), _source(case, "amount")))
    if line.unproven:
        steps.append(
            Step("Davon nachgewiesen und angerechnet", "", euro(line.betrag), _source(case, "proof"))
        )
    return tuple(steps)


def remarks(case: Case, line: ResultRow) -> tuple[str, ...]:
    """What sets a row apart from an ordinary one."""
    row, found = line.row, []
    if line.open:
        found.append(f"Offen: {' '.join(gaps(case, line))}")
    if line.capped:
        found.append(f"Von {_mass(line.entry, line.stoffmenge)} zählen {_mass(line.entry, line.counted)}.")
    if row.soll_monat:
        found.append(f"Verzug, Soll-Monat {row.soll_monat}: Es gilt der niedrigere Preis.")
        if row.soll_monat >= row.monat:
            found.append("Bitte prüfen: Der Soll-Monat liegt nicht vor dem Monat der Leistung.")
    if line.unproven:
        found.append(f"Nachunternehmer: {'nur teilweise' if line.betrag else 'nicht'} nachgewiesen.")
    elif row.nachunternehmer:
        found.append("Nachunternehmer.")
    if row.monat < case.klausel.eroeffnung:
        found.append("Bitte prüfen: Der Monat liegt vor der Eröffnung der Angebote.")
    return tuple(found)


def total_steps(result: Result) -> tuple[Step, ...]:
    case = result.case
    klausel = case.klausel
    netting = f"{euro(result.mehraufwand)} − {euro(result.minderaufwand)}"
    share = f"{_percent(klausel.selbstbeteiligung_prozent)} von {number(result.share_basis, 2)}{NBSP}€"
    own, size = euro(result.selbstbeteiligung), euro(result.saldo.copy_abs())
    steps = [
        Step("Mehraufwand", "", euro(result.mehraufwand)),
        Step("Minderaufwand", "", euro(result.minderaufwand)),
        Step("Saldo", netting, euro(result.saldo), _source(case, "saldo")),
    ]
    if klausel.municipal:
        steps.append(
            Step("Selbstbeteiligung", f"{share} kalkulierten Stoffkosten", own, "Abweichung vom Formblatt")
        )
    else:
        listed = f"{_percent(klausel.bagatell_prozent)} von {euro(result.bagatell_basis)} ({_sum_name(case)})"
        greater = f"höherer Wert aus {share} ({euro(result.share)}) und dem Bagatellbetrag"
        steps.append(Step("Bagatellbetrag", listed, euro(result.bagatellbetrag), _source(case, "bagatelle")))
        steps.append(Step("Selbstbeteiligung", greater, own, _source(case, "share")))
    if not result.erstattung:
        formula = f"{size} − {own}, mindestens null"
    else:
        formula = f"{size} − {own}" if result.erstattung > 0 else f"−({size} − {own})"
    steps.append(Step("Erstattung", formula, euro(result.erstattung), _source(case, "erstattung")))
    return tuple(steps)


def notes(result: Result) -> tuple[str, ...]:
    found = list(result.case.hinweise)
    if count := len(result.open_rows):
        rows = "Eine Zeile bleibt" if count == 1 else f"{number(count)} Zeilen bleiben"
        found.append(f"{rows} offen und ohne Betrag, bis der Monatswert vorliegt.")
    if result.erstattung < 0:
        found.append("Die Erstattung ist negativ: Sie wird von der Vergütung abgezogen.")
    return tuple(found)


def _index_step(case: Case, entry: Entry, month: Month, index: Decimal, event: str = "") -> Step:
    if case.klausel.kursreihe is None:
        return Step(f"Index {month}{event}", "", _index(entry, index))
    rate = round_half_up(case.reihen[case.klausel.kursreihe][month], RATE_PLACES)
    formula = f"{number(case.reihen[entry.reihe][month], 2)}{NBSP}$/t ÷ {number(rate, RATE_PLACES)}{NBSP}$/€"
    return Step(f"Bunkerpreis {month}{event}", formula, _price(case, entry, index), "376-B Nr. 3.3")


def _price_formula(case: Case, base: Base, index: Decimal) -> str:
    entry = base.entry
    if entry.treibstoff == "bunker" or base.index_eroeffnung is None:
        return _plus_ebv(case, entry, index) if case.klausel.ebv_im_monatspreis else ""
    ratio = f"{_index(entry, index)} ÷ {_index(entry, base.index_eroeffnung)}"
    return f"{_price(case, entry, base.basiswert)} × {ratio}"


def _plus_ebv(case: Case, entry: Entry, index: Decimal) -> str:
    return f"{_price(case, entry, index)} + {_price(case, entry, case.klausel.ebv or Decimal(0))} EBV"


def _source(case: Case, topic: str) -> str:
    road, dredging = _SOURCES[topic]
    return f"376-B Nr. {dredging}" if case.klausel.art == "376-B" else f"Richtlinie 225 Nr. {road}"


def _sum_name(case: Case) -> str:
    return f"{'Abrechnungssumme' if case.final else 'Auftragssumme'} der OZ im Verzeichnis"


def _price(case: Case, entry: Entry, price: Decimal) -> str:
    return f"{number(price, case.klausel.nachkommastellen)}{NBSP}€/{entry.unit}"


def _mass(entry: Entry, quantity: Decimal) -> str:
    return f"{number(quantity)}{NBSP}{entry.unit}"


def _index(entry: Entry, index: Decimal) -> str:
    return number(index, 2 if entry.treibstoff else 1)


def _percent(value: Decimal) -> str:
    return f"{number(value)}{NBSP}%"
