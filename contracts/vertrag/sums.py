"""A stored contract as the plain data that the sums take."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from contracts.vertrag.lv import leistung as plain
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.models import Nachtrag, Position, Vertrag
from contracts.vertrag.outline import Outline
from foundation.db.fields import DIGITS
from foundation.errors import Refusal

_COPIED = ("oz", "kurztext", "menge", "einheit", "ep", "entfaellt")
_COPIED_FIGURES = ("nachlass_prozent", "zuschlag_prozent", "betrag_laut_datei")
_READ = ("nachtrag", "abschnitt", "art", "in_summe", "abgerufen_am", "ersetzt_durch")

Row = Mapping[str, Any]


def _rows(positions: QuerySet[Position], texts: bool = False) -> list[Row]:
    names = (*_COPIED, *_COPIED_FIGURES, *_READ, "zuschlag_basis", "zuschlag_teilmengen")
    return list(positions.values(*names, *(["langtext"] if texts else [])))


def _position(row: Row, abschnitt: str | None = None) -> LvPosition:
    return LvPosition(
        art=Art(row["art"]),
        abschnitt=abschnitt,
        langtext=row.get("langtext", ""),
        in_summe=bool(row["in_summe"] or row["abgerufen_am"]) and not row["entfaellt"],
        zuschlag_basis=tuple(row["zuschlag_basis"]),
        zuschlag_teilmengen=tuple((oz, Decimal(menge)) for oz, menge in row["zuschlag_teilmengen"]),
        **{name: row[name] for name in _COPIED + _COPIED_FIGURES},
    )


def _sections(outline: Outline, rows: list[Row]) -> tuple[LvSection, ...]:
    """A Wahl section counts once it is called off; a section that was replaced whole no longer does."""

    def holding(chosen: list[Row]) -> set[int]:
        return {section.pk for pk in {row["abschnitt"] for row in chosen} for section in outline.above(pk)}

    called = holding([row for row in rows if row["abgerufen_am"]])
    standing = holding([row for row in rows if row["in_summe"] and not row["entfaellt"]])
    replaced = holding([row for row in rows if row["ersetzt_durch"]]) - standing
    return tuple(
        LvSection(
            oz=row.oz,
            titel=row.titel,
            parent=outline.sections[row.parent_id].oz if row.parent_id else None,
            nachlass_prozent=row.nachlass_prozent,
            nachlass_betrag=row.nachlass_betrag,
            pauschale=row.pauschale,
            in_summe=row.pk in called or (row.in_summe and row.pk not in replaced),
        )
        for row in sorted(outline.sections.values(), key=lambda row: len(list(outline.above(row.pk))))
    )


def _main(vertrag: Vertrag, rows: list[Row]) -> Lv:
    outline = Outline(vertrag)
    names = {pk: section.oz for pk, section in outline.sections.items()}
    return Lv(
        tuple(_position(row, names.get(row["abschnitt"])) for row in rows),
        _sections(outline, rows),
        nachlass_prozent=vertrag.lv_nachlass_prozent,
        nachlass_betrag=vertrag.lv_nachlass_betrag,
        pauschale=vertrag.lv_pauschale,
    )


def hauptauftrag(vertrag: Vertrag, *, texts: bool = False) -> Lv:
    return _main(vertrag, _rows(vertrag.positionen.filter(nachtrag=None), texts))


def nachtraege(positions: QuerySet[Position], *, texts: bool = False) -> defaultdict[int, Lv]:
    """The LV of each Nachtrag among these positions, by its primary key and whatever its state."""
    groups: defaultdict[int, list[LvPosition]] = defaultdict(list)
    for row in _rows(positions.exclude(nachtrag=None), texts):
        groups[row["nachtrag"]].append(_position(row))
    return defaultdict(lambda: Lv(()), {pk: Lv(tuple(group)) for pk, group in groups.items()})


def parts(vertrag: Vertrag) -> list[plain.Part]:
    """The Hauptauftrag, then each ordered Nachtrag; without long texts. What was called off counts."""
    added = nachtraege(vertrag.positionen.ordered_work())
    return [plain.Part("Hauptauftrag", hauptauftrag(vertrag))] + [
        plain.Part(f"{nachtrag}: {nachtrag.titel}", added[nachtrag.pk], nachtrag=True)
        for nachtrag in vertrag.nachtraege.filter(status=Nachtrag.Status.BEAUFTRAGT)
    ]


def nachlass(vertrag: Vertrag) -> plain.Nachlass:
    return plain.Nachlass(
        vertrag.nachlass_prozent, vertrag.nachlass_auf_nachtraege, vertrag.nachlass_auf_stundenlohn
    )


def leistung(vertrag: Vertrag, mengen: Mapping[str, Decimal] | None = None) -> plain.Leistung:
    """The contract's value as ordered, or with these quantities by OZ."""
    return plain.leistung(parts(vertrag), nachlass(vertrag), mengen)


def refresh(vertrag: Vertrag) -> None:
    """Call this after every change to the LV, a Nachtrag or the Nachlass."""
    vertrag.auftragssumme = leistung(vertrag).netto
    if vertrag.auftragssumme.adjusted() >= DIGITS - 2:
        raise Refusal(
            f"Die Auftragssumme hätte mehr als {DIGITS - 2} Stellen. Bitte prüfen Sie Mengen und Preise."
        )
    vertrag.save(update_fields=["auftragssumme"])
