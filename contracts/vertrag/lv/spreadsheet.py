"""An LV from a spreadsheet, or from cells pasted out of one."""

import re
from dataclasses import replace
from datetime import date, time
from decimal import Decimal

from contracts.vertrag.lv import spreadsheet_terms as terms
from contracts.vertrag.lv import tree
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.oz import AS_TEXT, OzIndex, looks_like_date, normal_key, turned_into_date
from foundation import german
from foundation.errors import ReadError
from foundation.files import limits
from foundation.money import HUNDRED, cents
from foundation.tabular.cells import Cell, Sheet
from foundation.tabular.columns import (
    EINHEIT_NAMES,
    OZ_FALLBACKS,
    OZ_NAMES,
    Column,
    Layout,
    Number,
    best_header,
    find_layout,
    name_key,
)
from foundation.tabular.sheets import read_pasted, read_sheets
from foundation.tabular.table import SUM_LABEL, Row, Table
from foundation.tabular.values import as_line, as_text, as_unit, quoted

_OZ = re.compile(r"(?=.*[0-9])[0-9A-Za-z][0-9A-Za-z ./_-]{0,29}")
_TAX = re.compile(r"brutto|mwst|\bust\b|umsatzsteuer|mehrwertsteuer", re.IGNORECASE)
_SECTION, _TEXT, _WHOLE = "abschnitt", "text", "lv"
_KINDS: dict[str, str] = {
    name: kind
    for kind, names in {
        Art.NORMAL: "normal n grund position pos",
        Art.PAUSCHAL: "pauschal pauschale psch",
        Art.STUNDENLOHN: "stundenlohn stundenlohnarbeiten regie",
        Art.BEDARF: "bedarf bedarfs eventual",
        Art.WAHL: "wahl alternativ alternative",
        Art.ZUSCHLAG: "zuschlag zuschlags",
        _SECTION: "abschnitt titel los bereich gruppe untertitel unterabschnitt",
        _TEXT: "text hinweis hinweistext",
        _WHOLE: name_key(terms.WHOLE_LV),
    }.items()
    for name in names.split()
}


def as_oz(cell: Cell) -> str:
    text = as_line(cell).rstrip(". ")
    # 01.02.2010 is a sound OZ, but no OZ holds the name of a month.
    if isinstance(cell, date | time) or (looks_like_date(text) and re.search("[a-z]", text.lower())):
        raise ValueError(turned_into_date(text))
    if isinstance(cell, Decimal) and "." in text:
        raise ValueError(f"„{text}“ steht als Zahl in der Zelle; aus 1.10 macht Excel so 1.1. {AS_TEXT}")
    if not _OZ.fullmatch(text):
        raise ValueError(f"{quoted(cell)} ist keine OZ. Bitte in der Form 01.0010 angeben.")
    return text


def _as_kind(cell: Cell) -> str:
    name = name_key(as_text(cell))
    kind = _KINDS.get(name) or _KINDS.get(name.removesuffix("position").removesuffix("pos"))
    if kind is None:
        raise ValueError(
            f"{quoted(cell)} ist keine Art. Möglich: Normal, Pauschal, Stundenlohn, Bedarf, Wahl."
        )
    return kind


_NO_PRICE = (("-", None), ("–", None))
COLUMNS = (
    Column("oz", OZ_NAMES, as_oz, required=True, may_be_empty=True, fallbacks=(*OZ_FALLBACKS, "Nr.")),
    Column(
        "kurztext",
        ("Kurztext", "Kurzbeschreibung", "Kurzbezeichnung"),
        required=True,
        may_be_empty=True,
        fallbacks=(
            "Bezeichnung",
            "Beschreibung",
            "Leistung",
            "Text",
            "Leistungsbeschreibung",
            "Positionstext",
        ),
    ),
    Column(
        "menge",
        ("Menge", "LV-Menge", "Auftragsmenge", "Vordersatz", "Soll-Menge"),
        Number(3, negative=True, words=(("offen", None), ("psch", Decimal(1)), ("pauschal", Decimal(1)))),
        required=True,
        may_be_empty=True,
        fallbacks=("Anzahl", "Masse"),
    ),
    Column("einheit", EINHEIT_NAMES, as_unit, required=True, may_be_empty=True),
    Column(
        "ep",
        ("EP", "Einheitspreis", "Einzelpreis", "E-Preis", "Einh.-Preis", "Preis je Einheit"),
        Number(3, negative=True, money=True, words=_NO_PRICE),
        fallbacks=("Preis",),
    ),
    Column(
        "gp",
        ("Gesamtpreis", "GP", "GB", "Gesamtbetrag", "G-Preis"),
        Number(
            negative=True, money=True, words=(*_NO_PRICE, ("nur ep", None), ("nep", None), ("n.e.p.", None))
        ),
        fallbacks=("Betrag", "Gesamt", "Summe"),
    ),
    Column("art", ("Art", "Positionsart", "Pos.-Art"), _as_kind, fallbacks=("Typ",)),
    Column("langtext", ("Langtext", "Langbeschreibung"), as_text),
    *terms.COLUMNS,
)
_WITHOUT_HEADER = ("oz", "kurztext", "menge", "einheit", "ep", "gp")


def is_priced_table(data: bytes) -> bool:
    """Other lists have OZ, text and quantity too; only an LV has unit prices."""
    try:
        return "ep" in find_layout(read_sheets(data), COLUMNS)[0].indexes
    except ReadError:
        return False


def read_lv_table(data: bytes, *, decimal_sign: str | None = None) -> Lv:
    return _lv(Table.find(read_sheets(data), COLUMNS, decimal_sign))


def read_lv_pasted(text: str, *, decimal_sign: str | None = None) -> Lv:
    """Without a header the columns are OZ, Kurztext, Menge, Einheit, EP and, if there, Gesamtpreis."""
    sheets = read_pasted(text)
    if best_header(sheets[0], COLUMNS):
        return _lv(Table.find(sheets, COLUMNS, decimal_sign))
    return _lv(Table(_fixed_layout(sheets[0]), COLUMNS, decimal_sign))


def _fixed_layout(sheet: Sheet) -> Layout:
    for number, cells in enumerate(sheet.rows, 1):
        if any(cells[len(_WITHOUT_HEADER) :]):
            raise ReadError.at(
                f"Zeile {number}",
                "Ohne Kopfzeile gelten nur die Spalten OZ, Kurztext, Menge, Einheit, EP und Gesamtpreis. "
                "Bitte die Kopfzeile mit einfügen.",
            )
    return Layout(sheet, 0, {key: index for index, key in enumerate(_WITHOUT_HEADER)})


def _lv(table: Table) -> Lv:
    if len(table.rows) > limits.MAX_POSITIONS:
        raise limits.too_many("Positionen", limits.MAX_POSITIONS)
    positions: list[LvPosition] = []
    sections: list[LvSection] = []
    seen: dict[tuple[str, ...], int] = {}
    index = OzIndex(row.values["oz"] for row in table.rows if row.values.get("oz"))
    whole = next((row for row in table.rows if row.values.get("art") == _WHOLE), None)
    for row in table.rows:
        oz = row.values.get("oz")
        if row is whole or _is_remark(table, row) or (oz and match_key(oz) in seen and _is_section_sum(row)):
            continue
        if not oz:
            table.reject(row.number, "oz", "Die OZ fehlt.")
        elif (first := seen.setdefault(match_key(oz), row.number)) != row.number:
            table.reject(row.number, "oz", f"Die OZ „{oz}“ steht schon in Zeile {first}.")
        elif _is_section(row):
            counts = row.values.get("state", terms.COUNTS) == terms.COUNTS
            sections.append(
                LvSection(oz, row.values.get("kurztext", ""), in_summe=counts, **terms.terms(row))
            )
        elif row.values.get("art") is Art.ZUSCHLAG:
            positions.append(terms.zuschlag(table, row, index))
        else:
            positions.append(terms.with_terms(table, row, _position(table, row)))
    for row in table.sum_rows:
        if row.cells["oz"] is None and row.cells["menge"] is not None and row.cells["einheit"] is not None:
            table.reject(row.number, "oz", "Die OZ fehlt.")
    _check_sections(table, sections, seen)
    table.finish()
    if not positions:
        raise ReadError.at(
            "", "Das LV hat keine Position. Erwartet werden OZ, Kurztext, Menge, Einheit und EP."
        )
    parents = tree.by_key(section.oz for section in sections)
    sections = [replace(section, parent=tree.parent_of(section.oz, parents)) for section in sections]
    return Lv(
        positionen=tuple(replace(p, abschnitt=tree.parent_of(p.oz, parents)) for p in positions),
        abschnitte=_parents_first(sections),
        format="Tabelle",
        summe_laut_datei=_stated_sum(table, seen[match_key(positions[-1].oz)], bool(sections)),
        hinweise=tuple(table.notes),
        **terms.terms(whole),
    )


def _has_figures(row: Row) -> bool:
    return any(row.cells.get(key) is not None for key in ("menge", "einheit", "ep"))


def _is_section(row: Row) -> bool:
    return not _has_figures(row) and row.values.get("art", _SECTION) == _SECTION


def _is_section_sum(row: Row) -> bool:
    return not _has_figures(row) and bool(SUM_LABEL.match(row.values.get("kurztext", "")))


def _is_remark(table: Table, row: Row) -> bool:
    """Text without OZ and figures, or the VAT below the net sum."""
    text = row.values.get("kurztext") or row.values.get("langtext", "")
    if row.cells["oz"] is not None and row.values.get("art") != _TEXT:
        return False
    if _has_figures(row) or any(terms.terms(row).values()):
        return False
    if row.cells.get("gp") is not None and not _TAX.search(text):
        return False
    table.notes.append(f"Zeile {row.number} ({quoted(text)}) ist keine Position und wurde nicht übernommen.")
    return True


def _position(table: Table, row: Row) -> LvPosition:
    values = row.values
    menge, ep, gp = values.get("menge"), values.get("ep"), values.get("gp")
    lump = as_text(row.cells["menge"]).lower() in ("psch", "pauschal")
    einheit = values.get("einheit", "psch" if lump else "")
    kind = values.get("art", Art.PAUSCHAL if einheit == "psch" else Art.NORMAL)
    if row.cells["menge"] is None and kind == Art.PAUSCHAL:
        menge = Decimal(1)
    elif row.cells["menge"] is None:
        table.reject(row.number, "menge", "Die Menge fehlt. Für eine offene Menge bitte „offen“ eintragen.")
    for key, value in (("kurztext", values.get("kurztext")), ("einheit", einheit)):
        if not value:
            table.reject(row.number, key, "Die Angabe fehlt.")
    if not isinstance(kind, Art):
        table.reject(row.number, "art", "Ein Abschnitt oder Hinweis hat weder Menge noch Einheit oder EP.")
    elif ep is not None and gp is None and row.cells.get("gp") not in (None, "-", "–") and kind is Art.NORMAL:
        kind = Art.BEDARF
        table.notes.append(f"Zeile {row.number} hat nur einen EP und wurde als Bedarfsposition gelesen.")
    usual = kind is not Art.WAHL and (kind is not Art.BEDARF or bool(gp))
    counts = values["state"] == terms.COUNTS if "state" in values else usual
    if gp is not None and counts and table.is_sound(row):
        _check_amount(table, row, menge, ep, gp)
    return LvPosition(
        oz=values["oz"],
        kurztext=values.get("kurztext", ""),
        menge=menge,
        einheit=einheit,
        ep=ep,
        art=kind,
        langtext=values.get("langtext", ""),
        in_summe=counts,
        betrag_laut_datei=cents(gp)
        if gp is not None and (ep is not None or menge is None) and counts
        else None,
    )


def _check_amount(table: Table, row: Row, menge: Decimal | None, ep: Decimal | None, gp: Decimal) -> None:
    discount = row.values.get("nachlass_prozent") or Decimal(0)
    if menge is None:
        return
    if ep is None and gp:
        table.reject(row.number, "ep", "Zum Gesamtpreis fehlt der EP.")
    elif ep is not None and (amount := cents(menge * ep * (HUNDRED - discount) / HUNDRED)) != cents(gp):
        less = f" − {german.number(discount)} %" if discount else ""
        product = f"{german.number(menge)} × {german.number(ep, 2)}{less} = {german.euro(amount)}"
        table.reject(row.number, "gp", f"Menge × EP ergibt {product}, die Tabelle nennt {german.euro(gp)}.")


def _check_sections(table: Table, sections: list[LvSection], seen: dict[tuple[str, ...], int]) -> None:
    """A row without figures and with nothing below it may be a position that lost them."""
    used = {key[:length] for key in seen for length in range(1, len(key) - 1)}
    rows = {row.number: row for row in table.rows}
    for section in sections:
        row = rows[seen[match_key(section.oz)]]
        if normal_key(section.oz) not in used and "art" not in row.values:
            table.reject(
                row.number,
                "menge",
                "Menge und Einheit fehlen. Als Abschnitt gilt die Zeile nur, "
                f"wenn andere OZ mit „{section.oz}.“ beginnen.",
            )


def _parents_first(sections: list[LvSection]) -> tuple[LvSection, ...]:
    order = {section.oz: index for index, section in enumerate(sections)}
    if all(section.parent is None or order[section.parent] < order[section.oz] for section in sections):
        return tuple(sections)
    return tuple(sorted(sections, key=lambda section: len(normal_key(section.oz))))


def _stated_sum(table: Table, last_position: int, has_sections: bool) -> Decimal | None:
    """The last net sum below the positions, unless its label has a number and so names a section."""
    for row in reversed(table.sum_rows):
        cells = table.layout.sheet.rows[row.number - 1]
        label = next((cell for cell in cells if isinstance(cell, str) and SUM_LABEL.match(cell)), "")
        if (
            row.number > last_position
            and "gp" in row.values
            and ("netto" in label.lower() or not _TAX.search(label))
        ):
            return None if has_sections and re.search("[0-9]", label) else cents(row.values["gp"])
    return None
