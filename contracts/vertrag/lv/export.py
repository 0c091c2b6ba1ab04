"""An LV as a workbook that `read_lv_table` reads back."""

from collections.abc import Iterator
from decimal import Decimal

from contracts.vertrag.lv import spreadsheet_terms as terms
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.lv.sums import lv_sum
from foundation import german
from foundation.tabular.export import ListSheet, Value, workbook

_HEADER = {
    "oz": "OZ",
    "kurztext": "Kurztext",
    "menge": "Menge",
    "einheit": "Einheit",
    "ep": "Einheitspreis",
    "gp": "Gesamtpreis",
    "art": "Art",
    **{column.key: column.names[0] for column in terms.COLUMNS},
    "langtext": "Langtext",
}


def _terms(level: Lv | LvSection) -> dict[str, Value]:
    return {name: getattr(level, name) for name in ("nachlass_prozent", "nachlass_betrag", "pauschale")}


def _section(section: LvSection) -> dict[str, Value]:
    state = None if section.in_summe else terms.LEFT_OUT
    return {
        "oz": section.oz,
        "kurztext": section.titel,
        "art": "Abschnitt",
        "state": state,
        **_terms(section),
    }


def _position(position: LvPosition, amount: Decimal | None) -> dict[str, Value]:
    parts = {oz: f": {german.typed(part)}" for oz, part in position.zuschlag_teilmengen}
    same = ("oz", "kurztext", "ep", "nachlass_prozent", "zuschlag_prozent", "langtext")
    is_open = position.menge is None and position.art is not Art.ZUSCHLAG
    return {
        **{name: getattr(position, name) for name in same},
        "menge": "offen" if is_open else position.menge,
        "einheit": position.einheit or (None if position.art is Art.ZUSCHLAG else "ohne"),
        "gp": amount,
        "art": position.art.capitalize(),
        "state": terms.DROPPED
        if position.entfaellt
        else terms.COUNTS
        if position.in_summe
        else terms.LEFT_OUT,
        "zuschlag_basis": "; ".join(oz + parts.get(oz, "") for oz in position.zuschlag_basis),
    }


def _rows(lv: Lv) -> Iterator[dict[str, Value]]:
    sums = lv_sum(lv)
    rows = [_section(section) for section in lv.abschnitte]
    rows += [_position(position, sums.positionen.get(position.oz)) for position in lv.positionen]
    yield from sorted(rows, key=lambda row: sort_key(str(row["oz"])))
    if any(value is not None for value in _terms(lv).values()):
        yield {"kurztext": "Nachlass oder Pauschale", "art": terms.WHOLE_LV, **_terms(lv)}
    if sums.net is not None:
        yield {"kurztext": "Summe netto", "gp": sums.net}


def lv_workbook(title: str, lv: Lv) -> bytes:
    rows = ([row.get(key) for key in _HEADER] for row in _rows(lv))
    return workbook([ListSheet(title, list(_HEADER.values()), rows, name="LV")])
