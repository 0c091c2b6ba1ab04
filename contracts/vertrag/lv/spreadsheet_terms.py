"""The optional columns with which a table holds discounts, lump sums and Zuschläge, as our export does."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from contracts.vertrag.lv.model import Art, LvPosition
from contracts.vertrag.lv.oz import OzIndex
from foundation.german import parse_number
from foundation.tabular.cells import Cell
from foundation.tabular.columns import Column, Number
from foundation.tabular.table import Row, Table
from foundation.tabular.values import as_line, quoted

COUNTS, LEFT_OUT, DROPPED = "ja", "nein", "entfällt"
WHOLE_LV = "Ganzes LV"
_TERMS = ("nachlass_prozent", "nachlass_betrag", "pauschale")


def _as_state(cell: Cell) -> str:
    if (state := as_line(cell).lower()) not in (COUNTS, LEFT_OUT, DROPPED):
        raise ValueError(f"{quoted(cell)} ist hier nicht möglich. Bitte ja, nein oder entfällt eintragen.")
    return state


COLUMNS = (
    Column("state", ("In Auftragssumme",), _as_state),
    Column("nachlass_prozent", ("Nachlass Prozent",), Number(6, negative=True)),
    Column("nachlass_betrag", ("Nachlassbetrag",), Number(2, negative=True, money=True)),
    Column("pauschale", ("Pauschalsumme",), Number(2, money=True)),
    Column("zuschlag_prozent", ("Zuschlag Prozent",), Number(6, negative=True)),
    Column("zuschlag_basis", ("Zuschlag auf",)),
)


def terms(row: Row | None) -> dict[str, Any]:
    """Of a section or of the whole LV."""
    return {name: row.values.get(name) for name in _TERMS} if row else {}


def with_terms(table: Table, row: Row, position: LvPosition) -> LvPosition:
    allowed = ("zuschlag_prozent", "zuschlag_basis") if position.art is Art.ZUSCHLAG else ()
    for key in ("nachlass_betrag", "pauschale", "zuschlag_prozent", "zuschlag_basis"):
        if key in row.values and key not in allowed:
            table.reject(row.number, key, "Diese Angabe passt nicht zur Art der Zeile.")
    state = row.values.get("state")
    return replace(
        position,
        nachlass_prozent=row.values.get("nachlass_prozent"),
        in_summe=position.in_summe if state is None else state == COUNTS,
        entfaellt=state == DROPPED,
    )


def _bases(text: str, index: OzIndex) -> Iterator[tuple[str, Decimal | None]]:
    """`01.0010; 01.0020: 4,5`, where the number is the part of the quantity that bears the Zuschlag."""
    for term in filter(str.strip, text.split(";")):
        oz, _, part = term.partition(":")
        yield index.find(oz), parse_number(part) if part else None


def zuschlag(table: Table, row: Row, index: OzIndex) -> LvPosition:
    values, bases = row.values, {}
    if "zuschlag_basis" not in table.layout.indexes:
        cause = "Für einen Zuschlag fehlen die Spalten „Zuschlag Prozent“ und „Zuschlag auf“. GAEB-Dateien nennen beides."
        table.reject(row.number, "art", cause)
    elif "menge" in values or "ep" in values:
        table.reject(row.number, "art", "Ein Zuschlag hat weder Menge noch EP, sondern einen Prozentsatz.")
    try:
        bases = dict(_bases(values.get("zuschlag_basis", ""), index))
    except ValueError as error:
        table.reject(row.number, "zuschlag_basis", str(error))
    position = LvPosition(
        values["oz"],
        values.get("kurztext", ""),
        None,
        values.get("einheit", ""),
        None,
        Art.ZUSCHLAG,
        langtext=values.get("langtext", ""),
        zuschlag_prozent=values.get("zuschlag_prozent"),
        zuschlag_basis=tuple(bases),
        zuschlag_teilmengen=tuple((oz, part) for oz, part in bases.items() if part is not None),
        betrag_laut_datei=values.get("gp"),
    )
    return with_terms(table, row, position)
