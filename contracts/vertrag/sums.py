"""A stored contract as the plain data that the sums take."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from contracts.vertrag.lv import leistung as plain
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.models import Nachtrag, Vertrag
from foundation.db.fields import DIGITS
from foundation.errors import Refusal

_COPIED = [
    "oz",
    "kurztext",
    "menge",
    "einheit",
    "ep",
    "in_summe",
    "entfaellt",
    "nachlass_prozent",
    "zuschlag_prozent",
    "betrag_laut_datei",
]


def _sections(vertrag: Vertrag) -> tuple[LvSection, ...]:
    rows = {row.pk: row for row in vertrag.abschnitte.all()}

    def depth(pk: int | None) -> int:
        return 0 if pk is None else 1 + depth(rows[pk].parent_id)

    return tuple(
        LvSection(
            oz=row.oz,
            titel=row.titel,
            parent=rows[row.parent_id].oz if row.parent_id else None,
            nachlass_prozent=row.nachlass_prozent,
            nachlass_betrag=row.nachlass_betrag,
            pauschale=row.pauschale,
            in_summe=row.in_summe,
        )
        for row in sorted(rows.values(), key=lambda row: depth(row.pk))
    )


def parts(vertrag: Vertrag) -> list[plain.Part]:
    """The Hauptauftrag, then each ordered Nachtrag; without long texts. What was called off counts."""
    positions: defaultdict[int | None, list[LvPosition]] = defaultdict(list)
    extra = ("nachtrag", "art", "abschnitt__oz", "zuschlag_basis", "zuschlag_teilmengen", "abgerufen_am")
    for row in vertrag.positionen.ordered_work().values(*_COPIED, *extra):
        position = LvPosition(
            art=Art(row["art"]),
            abschnitt=None if row["nachtrag"] else row["abschnitt__oz"],
            zuschlag_basis=tuple(row["zuschlag_basis"]),
            zuschlag_teilmengen=tuple((oz, Decimal(menge)) for oz, menge in row["zuschlag_teilmengen"]),
            **{name: row[name] for name in _COPIED},
        )
        positions[row["nachtrag"]].append(
            replace(position, in_summe=True) if row["abgerufen_am"] else position
        )
    main = Lv(
        tuple(positions[None]),
        _sections(vertrag),
        nachlass_prozent=vertrag.lv_nachlass_prozent,
        nachlass_betrag=vertrag.lv_nachlass_betrag,
        pauschale=vertrag.lv_pauschale,
    )
    return [plain.Part("Hauptauftrag", main)] + [
        plain.Part(f"{nachtrag}: {nachtrag.titel}", Lv(tuple(positions[nachtrag.pk])), nachtrag=True)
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
