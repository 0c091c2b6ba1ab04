"""The workbooks that a contract's clause hands out, each with its file name."""

from decimal import Decimal

from billing.gleitung import standing
from billing.gleitung.klausel import parse_case
from billing.gleitung.rows import Verzeichnis
from contracts.vertrag.exports import Export
from contracts.vertrag.models import Vertrag
from foundation.months import Month
from foundation.tabular.export import ListSheet, workbook


def calculation(vertrag: Vertrag) -> tuple[str, bytes]:
    """Today's standing with live formulas."""
    from billing.gleitung.klausel.workbook import workbook as with_formulas

    case = parse_case(standing.case_today(standing.required(vertrag), all_months=False))
    return f"{vertrag.nummer} Stoffpreisgleitung.xlsx", with_formulas(case)


CALCULATION = Export("gleitung.xlsx", "Excel-Datei mit Formeln", calculation)


def blank_meldung(vertrag: Vertrag, monat: Month) -> tuple[str, bytes]:
    """One row for each entry. Rows whose quantity stays zero are passed over when the file is read."""
    verzeichnis = Verzeichnis(vertrag)
    header = ["OZ", "Stoff", "Monat", "Menge", "Einheit", *["Mengenbezug"] * verzeichnis.has_ambiguous_units]
    header += ["Beleg", "Nachunternehmer", "Nachgewiesen", "Bemerkung"]
    rows = [
        (e.position.oz, e.stoff, monat, Decimal("0.000"), e.position.einheit) for e in verzeichnis.entries
    ]
    sheet = ListSheet(f"Monatsmeldung zum Vertrag {vertrag}", header, rows, "Monatsmeldung")
    return f"{vertrag.nummer} Monatsmeldung {monat.iso}.xlsx", workbook([sheet])
