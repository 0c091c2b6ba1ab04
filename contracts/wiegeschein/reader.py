"""A list of Wiegescheine from a spreadsheet, with the fields of V 450 no. 3.2."""

from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum

from foundation import german
from foundation.errors import ReadError
from foundation.tabular.cells import Cell
from foundation.tabular.columns import (
    EINHEIT_NAMES,
    OZ_FALLBACKS,
    OZ_NAMES,
    Column,
    Number,
    name_key,
    row_place,
)
from foundation.tabular.sheets import read_sheets
from foundation.tabular.table import Check, Row, Table
from foundation.tabular.values import as_date, as_moment, as_text, as_time, as_unit, as_yes_no, quoted

TONNES = {"t": Decimal(1), "kg": Decimal("0.001")}
_WEIGHED = ("brutto", "tara", "netto")


class Waage(StrEnum):
    FAHRZEUG = "fahrzeug"
    SCHAUFELLADER = "schaufellader"
    FOERDERBAND = "foerderband"


_WAAGEN = {
    Waage.FAHRZEUG: ("fahrzeug", "lkw", "bruecke", "strasse"),
    Waage.SCHAUFELLADER: ("schaufel", "radlader", "lader"),
    Waage.FOERDERBAND: ("foerderband", "band"),
}


def _as_waage(cell: Cell) -> Waage:
    for waage, beginnings in _WAAGEN.items():
        if name_key(as_text(cell)).startswith(beginnings):
            return waage
    raise ValueError(f"{quoted(cell)} ist keine Art von Waage. Möglich: Fahrzeug, Schaufellader, Förderband.")


def _is_lieferschein(cell: Cell) -> bool:
    name = name_key(as_text(cell))
    if not name.startswith(("wiege", "ws", "liefer", "ls", "fracht")):
        raise ValueError(
            f"{quoted(cell)} ist keine Belegart. Möglich: Wiegeschein, Lieferschein, Frachtbrief."
        )
    return not name.startswith("w")


def _mass(key: str, *others: str) -> Column:
    name = key.capitalize()
    names = (name, f"{name}masse", f"{name}gewicht", *others)
    return Column(key, names, Number())


COLUMNS = (
    Column(
        "nummer",
        ("Nummer", "Wiegeschein", "Wiegeschein-Nr.", "Wiegescheinnummer", "Schein-Nr.", "WS-Nr."),
        required=True,
        fallbacks=("Nr.", "Beleg", "Beleg-Nr.", "Lieferschein", "Lieferschein-Nr."),
    ),
    Column("oz", OZ_NAMES, fallbacks=OZ_FALLBACKS),
    Column(
        "datum",
        ("Datum", "Wiegedatum", "Datum/Uhrzeit", "Datum und Uhrzeit", "Tag"),
        as_moment,
        required=True,
    ),
    Column("uhrzeit", ("Uhrzeit", "Zeit", "Wiegezeit"), as_time),
    Column("lieferwerk", ("Lieferwerk", "Werk", "Mischwerk"), fallbacks=("Lieferant",)),
    Column("baustelle", ("Baustelle", "Name der Baustelle")),
    Column(
        "waegegut", ("Wägegut", "Wiegegut", "Ladegut"), fallbacks=("Material", "Stoff", "Sorte", "Artikel")
    ),
    Column("fahrzeug", ("Fahrzeug", "Kennzeichen", "Kfz", "Kfz-Kennzeichen", "LKW")),
    _mass("brutto"),
    _mass("tara", "Leergewicht"),
    _mass("netto", "Nettogesamtgewicht"),
    Column("einheit", EINHEIT_NAMES, as_unit),
    Column("waage", ("Waage", "Waagenart", "Art der Waage"), _as_waage),
    Column("schaufeln", ("Schaufeln", "Anzahl Schaufeln", "Ladevorgänge"), Number(0)),
    Column(
        "zulaessige_gesamtmasse",
        (
            "Zulässige Gesamtmasse",
            "zul. Gesamtmasse",
            "Zulässiges Gesamtgewicht",
            "zul. Gesamtgewicht",
            "zGM",
            "zGG",
        ),
        Number(),
    ),
    Column("kontrollwaegung", ("Kontrollwägung", "Kontrolle"), as_yes_no),
    Column("lieferschein", ("Belegart", "Art des Belegs"), _is_lieferschein),
)


@dataclass(frozen=True, slots=True)
class WiegescheinRow:
    """All masses are in tonnes. A text that the file lacks is empty: the caller decides what it needs."""

    row: int
    oz: str
    oz_from_number: bool
    nummer: str
    datum: date
    uhrzeit: time | None
    lieferwerk: str
    baustelle: str
    waegegut: str
    fahrzeug: str
    brutto: Decimal | None
    tara: Decimal | None
    netto: Decimal
    waage: Waage
    schaufeln: int | None
    zulaessige_gesamtmasse: Decimal | None
    kontrollwaegung: bool
    lieferschein: bool = False


@dataclass(frozen=True)
class WiegescheinFile:
    zeilen: tuple[WiegescheinRow, ...]
    hinweise: tuple[str, ...]


def read_wiegescheine(
    data: bytes, *, decimal_sign: str | None = None, check: Check[WiegescheinRow] | None = None
) -> WiegescheinFile:
    """`check` sees each readable row and yields (field name, cause); its faults join the reader's own."""
    table = Table.find(read_sheets(data), COLUMNS, decimal_sign)
    layout = table.layout
    place = row_place(layout.sheet, layout.header_row)
    if "netto" not in layout.indexes and not {"brutto", "tara"} <= layout.indexes.keys():
        raise ReadError.at(place, "Die Spalten „Brutto“, „Tara“ und „Netto“ fehlen.")
    if "einheit" not in layout.indexes and not layout.units.keys() & _WEIGHED:
        raise ReadError.at(
            place, "Die Einheit fehlt. Bitte „Netto (t)“ oder „Netto (kg)“ als Überschrift nehmen."
        )
    zeilen = table.build(lambda row: _schein(table, row), check)
    table.note_sums("netto")
    return WiegescheinFile(zeilen, tuple(table.notes))


def _tonnes(table: Table, row: Row, key: str) -> Decimal | None:
    if key not in row.values:
        return None
    units = table.layout.units
    stated = {units[key]} if key in units else {units[k] for k in _WEIGHED if k in units}
    if "einheit" in row.values and (key in _WEIGHED or key not in units):
        stated.add(row.values["einheit"])
    if len(stated) != 1 or not stated <= TONNES.keys():
        table.reject(
            row.number,
            "einheit" if "einheit" in row.cells else key,
            "Die Einheit muss eindeutig t oder kg sein.",
        )
        return None
    unit = stated.pop()
    tonnes: Decimal = row.values[key] * TONNES[unit]
    if tonnes != round(tonnes, 3):
        shown = german.number(row.values[key])
        table.reject(row.number, key, f"{shown} {unit} sind keine ganzen Kilogramm. Stimmt die Einheit?")
    return tonnes


def _schein(table: Table, row: Row) -> WiegescheinRow | None:
    values = row.values
    brutto, tara, netto, allowed = (_tonnes(table, row, k) for k in (*_WEIGHED, "zulaessige_gesamtmasse"))
    if not table.is_sound(row):
        return None
    waage = values.get("waage", Waage.SCHAUFELLADER if values.get("schaufeln") else Waage.FAHRZEUG)
    if brutto is not None and tara is not None:
        if netto not in (None, brutto - tara):
            table.reject(row.number, "netto", f"Brutto − Tara ergibt {german.number(brutto - tara, 3)} t.")
        netto = brutto - tara
    elif waage is Waage.FAHRZEUG and not values.get("lieferschein"):
        cause = (
            "Brutto und Tara dürfen nur fehlen, wenn die Spalte „Waage“ Schaufellader oder Förderband nennt "
            "oder die Spalte „Belegart“ Lieferschein."
        )
        table.reject(row.number, "brutto" if brutto is None else "tara", cause)
        return None
    if netto is None or netto <= 0:
        table.reject(row.number, "netto", "Die Nettomasse muss größer als 0 sein.")
    if waage is Waage.SCHAUFELLADER and not values.get("schaufeln"):
        table.reject(row.number, "schaufeln", "Bei einer Schaufellader-Waage fehlt die Anzahl der Schaufeln.")
    if netto is None or not table.is_sound(row):
        return None
    moment = values["datum"]
    return WiegescheinRow(
        row=row.number,
        oz_from_number=isinstance(row.cells.get("oz"), Decimal),
        datum=as_date(moment),
        uhrzeit=values.get("uhrzeit", moment.time() if isinstance(moment, datetime) else None),
        brutto=brutto,
        tara=tara,
        netto=netto,
        waage=waage,
        schaufeln=int(values["schaufeln"]) if "schaufeln" in values else None,
        zulaessige_gesamtmasse=allowed,
        kontrollwaegung=values.get("kontrollwaegung", False),
        lieferschein=values.get("lieferschein", False),
        **{k: values.get(k, "") for k in ("oz", "nummer", "lieferwerk", "baustelle", "waegegut", "fahrzeug")},
    )
