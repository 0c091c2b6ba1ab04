"""From the stored clause to the case that an invoice computes, signs and embeds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal, localcontext
from typing import Any

from django.db.models import Q
from django.utils import timezone

from billing.gleitung.agreement import Agreement
from billing.gleitung.klausel.prices import EXACT, RATE_PLACES
from billing.gleitung.models import Eintrag, Klausel, Monatsmeldung, Zeile
from contracts.vertrag.lv.leistung import Leistung
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.errors import Problem, ReadError, Refusal
from foundation.money import ZERO, round_half_up, round_quantity
from foundation.months import Month

Json = dict[str, Any]


def build_case(
    vertrag: Vertrag,
    *,
    schluss: bool,
    stichtag: date,
    mengen: Mapping[str, Decimal],
    auftragssummen: Leistung,
    abrechnungssummen: Leistung,
) -> Json | None:
    """None without a clause or entries. `mengen` are the checked quantities by OZ, which limit the rows."""
    if (agreement := Agreement.of(vertrag)) is None:
        return None
    return case_of(
        agreement, (auftragssummen, abrechnungssummen), schluss=schluss, stichtag=stichtag, mengen=mengen
    )


def case_of(
    agreement: Agreement,
    sums: tuple[Leistung, Leistung],
    *,
    schluss: bool = False,
    stichtag: date | None = None,
    mengen: Mapping[str, Decimal] | None = None,
    all_months: bool = False,
) -> Json:
    """Without `mengen` only agreed limits hold. `all_months` keeps the values that no row needs."""
    klausel, entries = agreement.klausel, agreement.entries
    if lacking := [Problem(f"Verzeichnis, {e}", cause) for e in entries for _, cause in e.lacks(klausel)]:
        raise ReadError(lacking[:30])
    rows = list(_rows(agreement, stichtag))
    ordered, billed = (s.nach_nachlass if klausel.bagatelle_nach_nachlass else s.betraege for s in sums)
    case: Json = {
        "format": 1,
        "rechnung": "schluss" if schluss else "abschlag",
        "klausel": _terms(klausel),
        "positionen": [
            {"oz": oz, "auftragssumme": _sum(ordered, oz), "abrechnungssumme": _sum(billed, oz)}
            for oz in dict.fromkeys(entry.position.oz for entry in entries)
        ],
        "verzeichnis": [_entry(agreement, entry, mengen) for entry in entries],
        "reihen": _series(agreement, rows, all_months),
        "leistungen": rows,
    }
    notes = [*_notes(agreement), *(_gap_notes(agreement, case) if schluss else ())]
    return case | {"hinweise": list(dict.fromkeys(notes))}


def price_sources(vertrag: Vertrag, case: Json | None) -> list[dict[str, str]]:
    """Every stored value behind the case's series, with its version and source."""
    if not case or (agreement := Agreement.of(vertrag)) is None:
        return []
    tracks = agreement.tracks_by_name
    used = {
        (reihe.name, wert.monat): (reihe, wert)
        for name, months in case["reihen"].items()
        for month in months
        for reihe, wert in tracks[name].sources[Month.parse(month)]
    }
    return [
        {
            "reihe": str(reihe),
            "basis": reihe.basis,
            "monat": wert.monat.iso,
            "wert": f"{wert.wert:f}",
            "version": str(wert.version),
            "quelle": wert.quelle,
            "importiert": timezone.localdate(wert.erfasst_am).isoformat(),
        }
        for reihe, wert in (used[key] for key in sorted(used))
    ]


def blockers(vertrag: Vertrag, case: Json | None, mengen: Mapping[str, Decimal]) -> list[str]:
    """Why a Schlussrechnung must wait. Leaving rows out must not pay when prices fall."""
    if not case or (agreement := Agreement.of(vertrag)) is None:
        return []
    found = [
        f"{meldung} ({meldung.zeitraum}) ist eingereicht, aber weder angenommen noch zurückgegeben."
        for meldung in vertrag.meldungen.filter(status=Monatsmeldung.Status.EINGEREICHT).reverse()
    ]
    reported = _reported(case)
    for entry in agreement.entries:
        billed, excuse = limit_of(entry, mengen) or ZERO, agreement.excused.get(entry.pk)
        gap = round_quantity(billed - reported[entry.key])
        if gap > (excuse.stoffmenge if excuse else 0):
            found.append(
                f"{entry}: Abgerechnet werden {mass(entry, billed)}, gemeldet sind bis zum Stichtag "
                f"{mass(entry, reported[entry.key])}. Bitte die fehlenden {mass(entry, gap)} melden oder "
                "die Lücke unter „Gleitklausel“ beim Eintrag begründen."
            )
    return found


def limit_of(entry: Eintrag, mengen: Mapping[str, Decimal] | None) -> Decimal | None:
    """Only what is paid for counts (Richtlinie 225 nos. 5.1 and 5.2)."""
    if mengen is None:
        return entry.limit
    paid = max(mengen.get(entry.position.oz, ZERO), ZERO) * entry.faktor
    return paid if entry.limit is None else min(paid, entry.limit)


def mass(entry: Eintrag, quantity: Decimal) -> str:
    return f"{german.number(quantity)}{german.NBSP}{entry.einheit}"


def citation(meldung: int, nr: int, beleg: str) -> str:
    """How a row of a case names its record."""
    return f"Monatsmeldung Nr. {meldung}, Zeile {nr}" + (f" ({beleg})" if beleg else "")


def _text(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value.iso if isinstance(value, Month) else value


def _given(**values: Any) -> Json:
    return {key: _text(value) for key, value in values.items() if value is not None and value != ""}


def _sum(amounts: Mapping[str, Decimal], oz: str) -> str:
    return f"{max(amounts.get(oz, ZERO), ZERO):.2f}"


def _terms(klausel: Klausel) -> Json:
    names = ["art", "versand", "eroeffnung", "nachkommastellen", "bagatell_prozent"]
    names += ["selbstbeteiligung_prozent", "selbstbehalt_basis"]
    if not klausel.dredging:
        return _given(**{name: getattr(klausel, name) for name in names})
    names += ["ebv", "ebv_im_monatspreis"]
    return _given(**{name: getattr(klausel, name) for name in names}, kursreihe=str(klausel.kursreihe))


def _bid_month(klausel: Klausel, entry: Eintrag) -> Month | None:
    """376-B no. 3.1: for MGO and IFO the base price is that of the month in which bids were due."""
    applies = entry.treibstoff == Eintrag.Treibstoff.BUNKER and entry.basiswert_2 is None
    return klausel.angebotsfrist if applies and klausel.angebotsfrist != klausel.eroeffnung else None


def _bid_price(agreement: Agreement, entry: Eintrag, month: Month) -> tuple[Decimal, str]:
    """The base price of that month, and its formula."""
    klausel, track, rates = agreement.klausel, agreement.tracks[entry.pk], agreement.rates
    assert rates is not None and klausel.ebv is not None
    for each in (track, rates):
        if month not in each.values:
            raise Refusal(
                f"{entry}: In der Reihe „{each.name}“ fehlt der Wert für {month}. "
                "Es ist der Monat, in dem die Angebotsfrist endete."
            )
    rate = round_half_up(rates.values[month], RATE_PLACES)
    if not rate:
        raise Refusal(f"Reihe „{rates.name}“, {month}: Der Kurs ist nach dem Runden null.")
    with localcontext(EXACT):
        price = round_half_up(track.values[month] / rate, klausel.nachkommastellen) + klausel.ebv
    dollars, ebv = german.number(track.values[month], 2), german.number(klausel.ebv, 2)
    formula = f"{dollars} $/t ÷ {german.number(rate, RATE_PLACES)} $/€ + {ebv} €/t EBV"
    return price, f"{formula} = {german.number(price, 2)} €/t"


def _entry(agreement: Agreement, entry: Eintrag, mengen: Mapping[str, Decimal] | None) -> Json:
    prices = {name: getattr(entry, name) for name in agreement.klausel.price_fields(entry.treibstoff)}
    if month := _bid_month(agreement.klausel, entry):
        prices["basiswert_2"] = _bid_price(agreement, entry, month)[0]
    return _given(
        id=entry.key,
        oz=entry.position.oz,
        stoff=entry.stoff,
        einheit=entry.einheit,
        zeitpunkt=entry.zeitpunkt,
        reihe=agreement.tracks[entry.pk].name,
        treibstoff=entry.treibstoff,
        faktor=entry.faktor,
        limit=limit_of(entry, mengen),
        **prices,
    )


def _rows(agreement: Agreement, stichtag: date | None) -> Iterator[Json]:
    keys = {entry.pk: entry.key for entry in agreement.entries}
    rows = Zeile.objects.filter(vertrag=agreement.vertrag, eintrag__in=list(keys)).priced()
    if stichtag:
        rows = rows.filter(Q(datum__lte=stichtag) | Q(datum=None, monat__lte=Month.of(stichtag)))
    columns = ("eintrag", "monat", "menge", "bezug", "soll_monat", "nachunternehmer", "nachgewiesen")
    for entry, month, menge, bezug, due, firm, proven, *record in rows.order_by("rang", "pk").values_list(
        *columns, "meldung__nummer", "nr", "beleg"
    ):
        row = {"eintrag": keys[entry], "monat": month.iso}
        row["menge" if bezug == "lv" else "stoffmenge"] = _text(menge)
        if due or firm:
            row |= _given(soll_monat=due, nachunternehmer=bool(firm) or None, nachgewiesen=proven)
        yield row | {"beleg": citation(*record)}


def needed_months(agreement: Agreement, used: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """By track: the months of the base prices, and the months in `used`, which pairs entry key and month."""
    klausel, by_entry = agreement.klausel, defaultdict(set)
    for key, month in used:
        by_entry[key].add(month)
    needed: defaultdict[str, set[str]] = defaultdict(set)
    for entry in agreement.entries:
        bunker, fixed = entry.treibstoff == Eintrag.Treibstoff.BUNKER, entry.basiswert_2 is not None
        base = [klausel.eroeffnung] if fixed or bunker else [klausel.eroeffnung, klausel.versand]
        if bunker and (fixed or _bid_month(klausel, entry)):
            base = [_bid_month(klausel, entry)]
        for track in filter(None, (agreement.tracks[entry.pk], agreement.rates)):
            needed[track.name] |= by_entry[entry.key] | {month.iso for month in base if month}
    return needed


def _series(agreement: Agreement, rows: Iterable[Json], all_months: bool) -> Json:
    used = ((row["eintrag"], row[key]) for row in rows for key in ("monat", "soll_monat") if key in row)
    needed = needed_months(agreement, used)
    return {
        name: {m.iso: f"{v:f}" for m, v in track.values.items() if all_months or m.iso in needed[name]}
        for name, track in agreement.tracks_by_name.items()
    }


def _notes(agreement: Agreement) -> Iterator[str]:
    klausel = agreement.klausel
    if not klausel.municipal:
        when = "nach" if klausel.bagatelle_nach_nachlass else "vor"
        yield f"Die Summen für die Bagatellgrenze gelten {when} Abzug des Nachlasses."
    if klausel.hafen:
        yield f"Bezugsort der Bunkerpreise ist {klausel.hafen}."
    for entry in agreement.entries:
        if month := _bid_month(klausel, entry):
            formula = _bid_price(agreement, entry, month)[1]
            yield f"{entry}: Basiswert im Monat der Angebotsabgabe {month} (376-B Nr. 3.1): {formula}."
        for move in agreement.moves.get(entry.pk, ()):
            how = f"verkettet in {move.verkettung}" if move.verkettung else "sie gilt für alle Monate"
            kept = " Der Basiswert bleibt unverändert." * (move.basiswert == entry.basiswert_2)
            yield f"{entry}: Auf „{move.alt}“ folgt die Reihe „{move.neu}“; {how}.{kept} Grund: {move.grund}"
        yield from agreement.tracks[entry.pk].notes


def _reported(case: Json) -> defaultdict[str, Decimal]:
    factors = {entry["id"]: Decimal(entry["faktor"]) for entry in case["verzeichnis"]}
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    for row in case["leistungen"]:
        key = row["eintrag"]
        sums[key] += Decimal(row["menge"]) * factors[key] if "menge" in row else Decimal(row["stoffmenge"])
    return sums


def _gap_notes(agreement: Agreement, case: Json) -> Iterator[str]:
    reported = _reported(case)
    for entry, stated in zip(agreement.entries, case["verzeichnis"], strict=True):
        gap = round_quantity(Decimal(stated.get("limit", 0)) - reported[entry.key])
        if gap > 0 and (excuse := agreement.excused.get(entry.pk)) and gap <= excuse.stoffmenge:
            yield f"{entry}: {mass(entry, gap)} sind abgerechnet, aber nicht gemeldet. Grund: {excuse.grund}"
