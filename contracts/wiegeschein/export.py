"""The daily list as a workbook, and the empty list for uploads."""

from collections.abc import Sequence

from contracts.wiegeschein.days import Total
from contracts.wiegeschein.models import Wiegeschein
from foundation.money import total
from foundation.tabular.export import ListSheet, Value, workbook

_HEADER = (
    *("Nummer", "OZ", "Datum", "Uhrzeit", "Lieferwerk", "Baustelle", "Wägegut", "Fahrzeug"),
    *(
        "Brutto (t)",
        "Tara (t)",
        "Netto (t)",
        "Waage",
        "Schaufeln",
        "Zulässige Gesamtmasse (t)",
        "Kontrollwägung",
        "Belegart",
    ),
)
_HELP = (
    ("Nummer", "Die eingedruckte Nummer des Scheins."),
    ("OZ", "Die Position des Vertrags. Bitte die Spalte als Text formatieren."),
    ("Datum, Uhrzeit", "Zum Beispiel 31.01.2026 und 07:45."),
    ("Baustelle", "Darf fehlen, wenn der Vertrag sie nennt."),
    ("Brutto, Tara, Netto", "In Tonnen; für Kilogramm (kg) in die Überschriften schreiben."),
    ("Waage", "Leer oder Fahrzeug; bei Schaufellader und Förderband genügt Netto."),
    ("Schaufeln", "Nur bei einer Schaufellader-Waage."),
    ("Zulässige Gesamtmasse", "Darf fehlen; dann gelten 40 t."),
    ("Kontrollwägung", "ja, wenn die Lieferung nachgewogen wurde."),
    ("Belegart", "Leer oder Wiegeschein; bei Lieferschein genügt Netto, Uhrzeit und Fahrzeug dürfen fehlen."),
)


def template() -> bytes:
    return workbook(
        [ListSheet("Wiegescheine", _HEADER, []), ListSheet("Hinweise", ("Spalte", "Inhalt"), _HELP)]
    )


def _row(s: Wiegeschein, counts: bool) -> list[Value]:
    return [
        *(s.scheinnummer, s.position.oz, s.datum, s.uhrzeit.isoformat() if s.uhrzeit else None),
        *(s.lieferwerk, s.baustelle, s.waegegut, s.fahrzeug, s.brutto, s.tara, s.netto),
        *(s.get_waage_display(), s.schaufeln, s.zulaessige_gesamtmasse, s.kontrollwaegung),
        *(s.get_belegart_display(), s.ort, s.abfallschluessel, str(s), s.stand, counts),
    ]


def daily_list(
    title: str, scheine: Sequence[Wiegeschein], counting: Sequence[Wiegeschein], totals: Sequence[Total]
) -> bytes:
    counted = {schein.pk for schein in counting}
    header = (
        *_HEADER,
        "Verwendungsstelle",
        "Abfallschlüssel",
        "Nachweis",
        "Stand",
        "In der Summe",
    )
    sums: list[list[Value]] = [
        [t.position.oz, t.position.kurztext, t.count, t.netto, t.menge, t.position.einheit] for t in totals
    ]
    sums.append(["Summe", None, len(counting), total(t.netto for t in totals), None, None])
    return workbook(
        [
            ListSheet(title, header, [_row(schein, schein.pk in counted) for schein in scheine], "Scheine"),
            ListSheet(title, ("OZ", "Kurztext", "Scheine", "Netto (t)", "Menge", "Einheit"), sums, "Summen"),
        ]
    )
