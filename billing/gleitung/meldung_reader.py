"""The contractor's monthly report of material quantities, from a spreadsheet."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from foundation.errors import ReadError
from foundation.months import Month
from foundation.tabular.cells import Cell
from foundation.tabular.columns import EINHEIT_NAMES, OZ_FALLBACKS, OZ_NAMES, Column, Number, row_place
from foundation.tabular.sheets import read_sheets
from foundation.tabular.table import Check, Row, Table
from foundation.tabular.values import as_date_or_month, as_line, as_month, as_text, as_unit, quoted
from foundation.units import same_unit


def _as_firm(cell: Cell) -> str:
    """A dash or "nein" is no firm's name: a Nachunternehmer's row would count only with proof."""
    name = as_line(cell)
    return "" if name.casefold().strip("-–—/.") in ("", "nein", "kein", "keine", "keiner", "0") else name


def _as_bezug(cell: Cell) -> str:
    word = as_line(cell).casefold().removesuffix("menge").strip("- ")
    if word not in ("lv", "stoff"):
        raise ValueError(f"{quoted(cell)} ist unbekannt. Bitte „LV-Menge“ oder „Stoffmenge“ angeben.")
    return word


COLUMNS = (
    Column("oz", OZ_NAMES, required=True, fallbacks=OZ_FALLBACKS),
    Column(
        "monat",
        (
            "Monat",
            "Leistungsmonat",
            "Einbaumonat",
            "Liefermonat",
            "Abrechnungsmonat",
            "Monat/Jahr",
            "Zeitraum",
        ),
        as_month,
    ),
    Column(
        "datum",
        ("Datum", "Einbaudatum", "Lieferdatum", "Leistungsdatum", "Tag", "Datum/Monat", "Monat/Datum"),
        as_date_or_month,
    ),
    Column(
        "menge",
        ("Menge", "Einbaumenge", "Liefermenge", "Stoffmenge", "Monatsmenge"),
        Number(),
        required=True,
        fallbacks=("Verbrauch", "Masse", "Gewicht", "Anzahl"),
    ),
    Column("einheit", EINHEIT_NAMES, as_unit),
    Column("bezug", ("Mengenbezug",), _as_bezug),
    Column("stoff", ("Stoff", "Material", "Baustoff", "Stoffart", "Betriebsstoff")),
    Column(
        "beleg",
        ("Beleg", "Beleg-Nr.", "Belegnummer"),
        fallbacks=("Lieferschein", "Lieferschein-Nr.", "Wiegeschein", "Wiegeschein-Nr.", "Nachweis"),
    ),
    Column(
        "nachunternehmer", ("Nachunternehmer", "NU", "Nachunternehmen", "Subunternehmer", "Sub"), _as_firm
    ),
    Column(
        "nachgewiesen",
        ("Nachgewiesen", "Nachgewiesener Betrag", "Nachgewiesener Mehraufwand"),
        Number(2, money=True, words=(("-", None), ("–", None))),
    ),
    Column("bemerkung", ("Bemerkung", "Bemerkungen", "Anmerkung", "Kommentar", "Hinweis", "Notiz"), as_text),
)


@dataclass(frozen=True, slots=True)
class MeldungRow:
    row: int
    oz: str
    """As written: pass it to `OzIndex.find` with `from_number=oz_from_number`."""
    oz_from_number: bool
    monat: Month
    datum: date | None
    menge: Decimal
    einheit: str
    stoff: str
    beleg: str
    nachunternehmer: str
    nachgewiesen: Decimal | None
    bemerkung: str
    bezug: str = ""
    """`lv` or `stoff`, where the file says whose quantity it is."""


@dataclass(frozen=True)
class MeldungFile:
    zeilen: tuple[MeldungRow, ...]
    hinweise: tuple[str, ...]
    """What the preview should tell the user, in German."""


def read_monatsmeldung(
    data: bytes, *, decimal_sign: str | None = None, check: Check[MeldungRow] | None = None
) -> MeldungFile:
    """`check` sees each readable row and yields (field name, cause); its faults join the reader's own."""
    table = Table.find(read_sheets(data), COLUMNS, decimal_sign)
    layout = table.layout
    place = row_place(layout.sheet, layout.header_row)
    if not {"monat", "datum"} & layout.indexes.keys():
        raise ReadError.at(place, "Die Spalte „Monat“ oder „Datum“ fehlt.")
    if "einheit" not in layout.indexes and "menge" not in layout.units:
        raise ReadError.at(place, "Die Spalte „Einheit“ fehlt.")
    zeilen = table.build(lambda row: _zeile(table, row), check)
    table.note_sums("menge")
    return MeldungFile(zeilen, tuple(table.notes))


def _zeile(table: Table, row: Row) -> MeldungRow | None:
    values = row.values
    when = values.get("datum")
    dated = Month.of(when) if isinstance(when, date) else when
    monat = values.get("monat", dated)
    if row.cells.get("monat") is None and row.cells.get("datum") is None:
        table.reject(row.number, "monat" if "monat" in row.cells else "datum", "Die Angabe fehlt.")
    if dated and dated != monat:
        table.reject(row.number, "datum", f"Das Datum liegt nicht im Monat {monat}.")
    in_header = table.layout.units.get("menge", "")
    einheit = values.get("einheit", in_header)
    if not einheit:
        table.reject(row.number, "einheit", "Die Angabe fehlt.")
    elif in_header and not same_unit(einheit, in_header):
        table.reject(row.number, "einheit", f"Die Kopfzeile nennt die Menge in {in_header}.")
    if monat is None or not table.is_sound(row):
        return None
    return MeldungRow(
        row=row.number,
        oz=values["oz"],
        oz_from_number=isinstance(row.cells["oz"], Decimal),
        monat=monat,
        datum=when if isinstance(when, date) else None,
        menge=values["menge"],
        einheit=einheit,
        nachgewiesen=values.get("nachgewiesen"),
        **{key: values.get(key, "") for key in ("stoff", "beleg", "nachunternehmer", "bemerkung", "bezug")},
    )
