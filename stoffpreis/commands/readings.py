"""Each reader's result, as JSON content and as a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from billing.gleitung.meldung_reader import read_monatsmeldung
from billing.preise.readers import read_prices
from billing.rechnung.einvoice import read_einvoice
from contracts.aufmass.reb import read_reb
from contracts.vertrag.lv.notes import is_prices_only
from contracts.vertrag.lv.reading import read_lv
from contracts.vertrag.lv.sums import lv_sum
from contracts.wiegeschein.reader import read_wiegescheine
from foundation.german import day, euro, number


@dataclass(frozen=True)
class Reading:
    title: str
    content: dict[str, Any]
    head: Sequence[str]
    rows: Sequence[Sequence[object]]
    notes: Sequence[str]
    totals: Sequence[str] = ()


def _plain(row: Any, *omitted: str) -> dict[str, Any]:
    return {field.name: getattr(row, field.name) for field in fields(row) if field.name not in omitted}


def _lv(data: bytes, decimal_sign: str | None) -> Reading:
    lv = read_lv(data, decimal_sign)
    # A bare bid lacks the quantities and flags of its tender, so only its own total can be given.
    bare = is_prices_only(lv)
    net = lv.summe_laut_datei if bare else lv_sum(lv).net
    content = {
        "format": lv.format,
        "titel": lv.titel,
        "nur_preise": bare,
        "positionen": [_plain(position, "langtext") for position in lv.positionen],
        "abschnitte": [_plain(section) for section in lv.abschnitte],
        "summe_netto": net,
        "summe_laut_datei": lv.summe_laut_datei,
    }
    label = "Summe netto laut Datei" if bare else "Summe netto"
    return Reading(
        f"Leistungsverzeichnis ({lv.format}) {lv.titel}",
        content,
        ("OZ", "Kurztext", "Menge", "Einheit", "EP €", "Art"),
        [(p.oz, p.kurztext, p.menge, p.einheit, p.ep, p.art.capitalize()) for p in lv.positionen],
        lv.hinweise,
        [f"Positionen: {number(len(lv.positionen))}", f"{label}: {'keine' if net is None else euro(net)}"],
    )


def _mengen(data: bytes, decimal_sign: str | None) -> Reading:
    file = read_reb(data)
    content = {"format": file.format, "titel": file.title, "mengen": file.quantities}
    title = f"Mengenberechnung ({file.format}) {file.title}"
    return Reading(title, content, ("OZ", "Menge"), list(file.quantities.items()), file.notes)


def _reihen(data: bytes, decimal_sign: str | None) -> Reading:
    found = read_prices(data)
    reihen = [
        {
            "code": series.code,
            "bezeichnung": series.label,
            "basis": series.basis,
            "werte": {month.iso: seen.value for month, seen in series.values.items()},
            "vorlaeufig": [month for month, seen in series.values.items() if seen.provisional],
        }
        for series in found
    ]
    rows = [
        (series.code, series.label, series.basis, month, seen.value, seen.flag)
        for series in found
        for month, seen in series.values.items()
    ]
    notes = list(dict.fromkeys(note for series in found for note in series.notes))
    head = ("Reihe", "Bezeichnung", "Basis", "Monat", "Wert", "Kennzeichen")
    return Reading("Preisreihen", {"reihen": reihen}, head, rows, notes)


def _rechnung(data: bytes, decimal_sign: str | None) -> Reading:
    invoice = read_einvoice(data)
    keys = ("oz", "kurztext", "menge", "einheit", "ep", "betrag")
    rows = [(ln.oz, ln.text, ln.quantity, ln.unit, ln.unit_price, ln.amount) for ln in invoice.lines]
    content = {
        "format": invoice.syntax,
        "nummer": invoice.number,
        "typ": invoice.type_code,
        "datum": invoice.date,
        "waehrung": invoice.currency,
        "rechnungssteller": invoice.seller.name,
        "netto": invoice.net,
        "umsatzsteuer": invoice.vat,
        "brutto": invoice.gross,
        "gezahlt": invoice.prepaid,
        "zahlbetrag": invoice.due,
        "positionen": [dict(zip(keys, row, strict=True)) for row in rows],
    }
    sums = {
        "Netto": invoice.net,
        "Umsatzsteuer": invoice.vat,
        "Brutto": invoice.gross,
        "Zahlbetrag": invoice.due,
    }
    return Reading(
        f"{invoice.type_name} {invoice.number} vom {day(invoice.date)}, {invoice.seller.name}",
        content,
        ("OZ", "Text", "Menge", "Einheit", "Preis", "Betrag"),
        rows,
        invoice.findings,
        [f"{label}: {number(amount, 2)} {invoice.currency}" for label, amount in sums.items()],
    )


def _listed(title: str, file: Any, shown: dict[str, str]) -> Reading:
    zeilen = [{"zeile": row.row, **_plain(row, "row", "oz_from_number")} for row in file.zeilen]
    rows = [[zeile[key] for key in shown] for zeile in zeilen]
    return Reading(title, {"zeilen": zeilen}, list(shown.values()), rows, file.hinweise)


def _monatsmeldung(data: bytes, decimal_sign: str | None) -> Reading:
    shown = {"oz": "OZ"} | {key: key.capitalize() for key in ("monat", "menge", "einheit", "stoff", "beleg")}
    return _listed("Monatsmeldung", read_monatsmeldung(data, decimal_sign=decimal_sign), shown)


def _wiegescheine(data: bytes, decimal_sign: str | None) -> Reading:
    shown = {"nummer": "Nummer", "oz": "OZ", "datum": "Datum", "waegegut": "Wägegut", "netto": "Netto t"}
    return _listed("Wiegescheine", read_wiegescheine(data, decimal_sign=decimal_sign), shown)


READERS: dict[str, Callable[[bytes, str | None], Reading]] = {
    "lv": _lv,
    "mengen": _mengen,
    "reihen": _reihen,
    "rechnung": _rechnung,
    "monatsmeldung": _monatsmeldung,
    "wiegescheine": _wiegescheine,
}
