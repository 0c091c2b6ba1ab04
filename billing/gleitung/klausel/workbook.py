"""The case as an Excel workbook in which every computed cell is a formula.

A spreadsheet calculates in binary, where an exact half cent can fall just short of the half. So differences
are rounded to the places that their terms have, and a product is moved away from zero by a few units of
its last binary digit before it is rounded.
"""

import io
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import xlsxwriter

from billing.gleitung.klausel import explain
from billing.gleitung.klausel.calculation import compute
from billing.gleitung.klausel.model import Base, Case, Result, ResultRow
from billing.gleitung.klausel.prices import RATE_PLACES, indices_of
from billing.gleitung.klausel.sheets import MONTH, Cell, Column, Formula, Sheet
from foundation.money import ZERO

_EURO = "#,##0.00"
_QUANTITY = "#,##0.000###"
_INDEX = '#,##0.0#########;;"fehlt"'
_OPEN = "offen"
_LEGEND = (
    "Blaue Zahlen sind Eingaben, schwarze sind Formeln.",
    "Der Faktor (1+2E-15) lässt einen genau halben Cent auch in der Tabellenkalkulation aufrunden.",
    "Die Leistungen sind je Eintrag nach Monat geordnet, wie es das Limit verlangt. Nicht umsortieren.",
)


def workbook(case: Case) -> bytes:
    result = compute(case)
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": explain.title(case)})
        _Export(book, result).write()
    return output.getvalue()


def _rounded(expression: str, places: str = "Nachkommastellen") -> str:
    return f"ROUND({expression}*(1+2E-15),{places})"


def _places(values: Iterable[Decimal | None]) -> int:
    """Enough places to hold sums and differences of these values, and of what a checker may type."""
    return max([6, *(-int(value.normalize().as_tuple().exponent) for value in values if value)])


class _Export:
    def __init__(self, book: Any, result: Result) -> None:
        self.result = result
        self.case = case = result.case
        entries = case.verzeichnis.values()
        used = {month for row in case.leistungen for month in (row.monat, row.soll_monat)}
        used |= {case.klausel.versand, case.klausel.eroeffnung}.union(*case.reihen.values())
        self.months = sorted(month for month in used if month)
        self.quantity_places = _places([*(z.stoffmenge for z in result.zeilen), *(e.limit for e in entries)])
        self.price_places = max(
            case.klausel.nachkommastellen, _places([case.klausel.ebv, *(e.basiswert_2 for e in entries)])
        )
        price = f"#,##0.{'0' * max(2, case.klausel.nachkommastellen)}"
        self.summary = Sheet(
            book, "Ergebnis", {"label": Column(explain.title(case), 48), "value": Column("Wert", 18)}
        )
        self.rows = Sheet(book, "Leistungen", _row_columns(case, price))
        self.entries = Sheet(book, "Verzeichnis", _entry_columns(case, price))
        months = {month.iso: Column(month.first_day, 11) for month in self.months}
        self.series = Sheet(book, "Reihen", {"name": Column("Reihe", 32)} | months)
        sums = Column("Abrechnungssumme €" if case.final else "Auftragssumme €", 22, _EURO)
        self.positions = Sheet(book, "Positionen", {"oz": Column("OZ"), "summe": sums})
        self.series_rows: dict[str, int] = {}

    def write(self) -> None:
        for oz, amount in self.case.listed_sums.items():
            self.positions.add({"oz": oz, "summe": amount})
        self._write_series()
        for key, lines in self.result.rows_by_entry().items():
            entry_row = self.entries.add(self._entry_cells(self.result.bases[key]))
            running = ZERO
            for place, line in enumerate(lines):
                running += line.stoffmenge
                cells = self._quantity_cells(line, entry_row, running, first=place == 0)
                self.rows.add(cells | self._price_cells(line, entry_row))
        self._write_terms()
        self._write_totals()
        departure = [explain.DEPARTURE] if self.case.klausel.municipal else []
        for note in ("", *departure, *explain.notes(self.result), *_LEGEND):
            self.summary.add({"label": note})

    def _write_series(self) -> None:
        given = {}
        for name, values in self.case.reihen.items():
            given[name] = self.series.add({"name": name} | {m.iso: value for m, value in values.items()})
        self.series_rows = dict(given)
        if (kursreihe := self.case.klausel.kursreihe) is None:
            return
        for name in dict.fromkeys(entry.reihe for entry in self.case.verzeichnis.values()):
            converted = indices_of(self.case, name)
            cells: dict[str, Cell] = {"name": f"{name} in €/t"}
            for month in self.months:
                dollars, rate = (self.series.local(month.iso, given[key]) for key in (name, kursreihe))
                price = _rounded(f"{dollars}/{_rounded(rate, str(RATE_PLACES))}")
                cells[month.iso] = Formula(f"IF({rate}>0,{price},0)", converted.get(month, ZERO))
            self.series_rows[name] = self.series.add(cells, _INDEX)

    def _index(self, reihe: str, month: str, value: Decimal | None) -> Formula:
        ends = self.months[0].iso, self.months[-1].iso
        values, months = self.series.span(*ends, self.series_rows[reihe]), self.series.span(*ends, 1)
        return Formula(f"N(INDEX({values},MATCH({month},{months},0)))", value or ZERO)

    def _entry_cells(self, base: Base) -> dict[str, Cell]:
        entry = base.entry
        keys = ("id", "oz", "stoff", "reihe", "faktor", "limit", "kalkulierter_preis", "marktpreis", "dichte")
        cells: dict[str, Cell] = {key: getattr(entry, key) for key in keys}
        if base.index_eroeffnung:
            cells["eroeffnung"] = self._index(entry.reihe, "Eroeffnung", base.index_eroeffnung)
        if entry.basiswert_2 is not None:
            cells["basiswert"] = entry.basiswert_2
        elif base.start_price is None:
            cells["basiswert"] = Formula("{eroeffnung}+EBV_Beitrag", base.basiswert)
        else:
            start = _rounded("{marktpreis}/{dichte}") if entry.dichte else "{marktpreis}"
            cells["start"] = Formula(start, base.start_price) if entry.treibstoff else base.start_price
            cells["versand"] = self._index(entry.reihe, "Versand", base.index_versand)
            cells["basiswert"] = Formula(_rounded("{start}*{eroeffnung}/{versand}"), base.basiswert)
        return cells

    def _quantity_cells(
        self, line: ResultRow, entry_row: int, running: Decimal, first: bool
    ) -> dict[str, Cell]:
        row, places = line.row, self.quantity_places
        faktor, limit = self.entries.cell("faktor", entry_row), self.entries.cell("limit", entry_row)
        before = "0" if first else self.rows.local("running", self.rows.last_row)
        left = f"MAX(0,MIN({{stoffmenge}},ROUND({limit}-{before},{places})))"
        return {
            "eintrag": row.eintrag,
            "label": line.entry.label,
            "beleg": row.beleg,
            "monat": row.monat.first_day,
            "menge": row.menge,
            "stoffmenge": row.stoffmenge
            if row.menge is None
            else Formula(f"{{menge}}*{faktor}", line.stoffmenge),
            "running": Formula(f"ROUND({before}+{{stoffmenge}},{places})", running),
            "counted": Formula(f"IF(ISNUMBER({limit}),{left},{{stoffmenge}})", line.counted),
        }

    def _price_cells(self, line: ResultRow, entry_row: int) -> dict[str, Cell]:
        row, entry = line.row, line.entry
        cells: dict[str, Cell] = {"index": self._index(entry.reihe, "{monat}", line.index)}
        index = "{index}"
        if row.soll_monat:
            cells["soll_monat"] = row.soll_monat.first_day
            cells["soll_index"] = self._index(entry.reihe, "{soll_monat}", line.soll_index)
            index = "MIN({index},{soll_index})"
        if entry.treibstoff == "bunker":
            price = f"{index}+EBV_Beitrag*EBV_im_Monatspreis"
        else:
            price = _rounded(f"{{basiswert}}*{index}/{self.entries.cell('eroeffnung', entry_row)}")
        amount = _rounded(f"{{counted}}*ROUND({{preis}}-{{basiswert}},{self.price_places})", "2")
        if row.nachunternehmer:
            cells["nachgewiesen"] = row.nachgewiesen or ZERO
            amount = f"MIN({amount},{_rounded('{nachgewiesen}', '2')})"
        cells["basiswert"] = Formula(self.entries.cell("basiswert", entry_row), line.basiswert)
        cells["preis"] = Formula(f'IF({index}>0,{price},"{_OPEN}")', _or_open(line.monatspreis))
        cells["betrag"] = Formula(f'IF({index}>0,{amount},"{_OPEN}")', _or_open(line.betrag))
        if entry.kalkulierter_preis is not None and self.case.klausel.municipal:
            cost = f"IF({index}>0,{{counted}}*{self.entries.cell('kalkulierter_preis', entry_row)},0)"
            cells["kosten"] = Formula(cost, ZERO if line.open else line.counted * entry.kalkulierter_preis)
        return cells

    def _named(self, name: str, label: str, value: Cell, number_format: str = "") -> None:
        row = self.summary.add({"label": label, "value": value}, number_format)
        self.summary.book.define_name(name, f"={self.summary.cell('value', row)}")

    def _write_terms(self) -> None:
        klausel = self.case.klausel
        if klausel.versand:
            self._named("Versand", "Versand der Vergabeunterlagen", klausel.versand.first_day, MONTH)
        self._named("Eroeffnung", "Eröffnung der Angebote", klausel.eroeffnung.first_day, MONTH)
        self._named("Nachkommastellen", "Nachkommastellen der Preise", klausel.nachkommastellen)
        if not klausel.municipal:
            self._named("Bagatellsatz", "Bagatellgrenze in %", klausel.bagatell_prozent)
        self._named("Beteiligungssatz", "Selbstbeteiligung in %", klausel.selbstbeteiligung_prozent)
        if klausel.ebv is not None:
            self._named("EBV_Beitrag", "Erdölbevorratungsbeitrag (EBV) in €/t", klausel.ebv)
            self._named(
                "EBV_im_Monatspreis", "EBV im Monatspreis (1 ja, 0 nein)", int(klausel.ebv_im_monatspreis)
            )
        self.summary.add({})

    def _write_totals(self) -> None:
        result, amounts = self.result, self.rows.column("betrag")
        totals = {
            "Mehraufwand": Formula(f'ROUND(SUMIF({amounts},">0"),2)', result.mehraufwand),
            "Minderaufwand": Formula(f'ROUND(-SUMIF({amounts},"<0"),2)', result.minderaufwand),
            "Saldo": Formula("ROUND(Mehraufwand-Minderaufwand,2)", result.saldo),
        }
        if self.case.klausel.municipal:
            prices = _places(entry.kalkulierter_preis for entry in self.case.verzeichnis.values())
            costs = f"ROUND(SUM({self.rows.column('kosten')}),{self.quantity_places + prices})"
            totals["Stoffkosten"] = Formula(costs, result.share_basis)
            own = _rounded("Stoffkosten*Beteiligungssatz/100", "2")
        else:
            listed = f"ROUND(SUM({self.positions.column('summe')}),{_places(self.case.listed_sums.values())})"
            totals["Positionssumme"] = Formula(listed, result.bagatell_basis)
            bagatelle = _rounded("Positionssumme*Bagatellsatz/100", "2")
            totals["Bagatellbetrag"] = Formula(bagatelle, result.bagatellbetrag)
            own = f"MAX({_rounded('ABS(Saldo)*Beteiligungssatz/100', '2')},Bagatellbetrag)"
        totals["Selbstbeteiligung"] = Formula(own, result.selbstbeteiligung)
        totals["Erstattung"] = Formula(
            "SIGN(Saldo)*MAX(0,ROUND(ABS(Saldo)-Selbstbeteiligung,2))", result.erstattung
        )
        for name, formula in totals.items():
            self._named(name, name, formula, f'{_EURO} "€"')


def _or_open(value: Decimal | None) -> Decimal | str:
    return _OPEN if value is None else value


def _row_columns(case: Case, price: str) -> dict[str, Column]:
    index = "Bunkerpreis €/t" if case.klausel.kursreihe else "Index"
    columns = {
        "label": Column("Position und Stoff", 30),
        "eintrag": Column("Eintrag", 11),
        "monat": Column("Monat", 9, MONTH),
        "menge": Column("Menge (LV-Einheit)", 13, _QUANTITY),
        "stoffmenge": Column("Stoffmenge", 13, _QUANTITY),
        "running": Column("Stoffmenge aufgelaufen", 14, _QUANTITY),
        "counted": Column("Anrechenbar", 13, _QUANTITY),
        "index": Column(index, 13, _INDEX),
        "soll_monat": Column("Soll-Monat bei Verzug", 12, MONTH),
        "soll_index": Column(f"{index} im Soll-Monat", 16, _INDEX),
        "basiswert": Column("Basiswert", 12, price),
        "preis": Column("Monatspreis", 13, price),
        "nachgewiesen": Column("Nachunternehmer: nachgewiesen €", 19, _EURO),
        "betrag": Column("Betrag €", 15, _EURO),
        "beleg": Column("Beleg", 24),
    }
    return columns | (
        {"kosten": Column("Kalkulierte Stoffkosten €", 15, _EURO)} if case.klausel.municipal else {}
    )


def _entry_columns(case: Case, price: str) -> dict[str, Column]:
    dredging = case.klausel.art == "376-B"
    index = "Bunkerpreis €/t" if dredging else "Index"
    columns = {
        "id": Column("Eintrag", 11),
        "oz": Column("OZ"),
        "stoff": Column("Stoff", 28),
        "reihe": Column("Reihe", 22),
        "faktor": Column("Faktor", 10),
        "limit": Column("Limit", 13, _QUANTITY),
    }
    if dredging:
        columns |= {"marktpreis": Column("Marktpreis", 12, price), "dichte": Column("Dichte t/m³", 10)}
    columns |= {
        "start": Column("Marktpreis €/t" if dredging else "Basiswert 1", 14, price),
        "versand": Column(f"{index} Versand", 16, _INDEX),
        "eroeffnung": Column(f"{index} Eröffnung", 16, _INDEX),
        "basiswert": Column("Basiswert" if dredging else "Basiswert 2", 13, price),
    }
    if case.klausel.municipal:
        columns["kalkulierter_preis"] = Column("Kalkulierter Preis", 14, price)
    return columns
