"""The clause as it stands today: all accepted rows, within the agreed limits."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal

from billing.gleitung.agreement import Agreement
from billing.gleitung.case import Json, case_of, limit_of, needed_months
from billing.gleitung.klausel import Result, ResultRow, compute, parse_case
from billing.gleitung.klausel.explain import Explanation, explain, notes
from billing.gleitung.klausel.forecast import Forecast, forecast, remaining_quantities
from billing.gleitung.models import Zeile
from billing.preise.models import Reihe
from contracts.mengen import ledger
from contracts.vertrag import sums
from contracts.vertrag.lv.leistung import Nachlass, leistung
from contracts.vertrag.models import Vertrag
from foundation.errors import Refusal
from foundation.months import Month


def required(vertrag: Vertrag) -> Agreement:
    if (agreement := Agreement.of(vertrag)) is None:
        raise Refusal("Der Vertrag hat noch kein Verzeichnis zur Gleitklausel.")
    return agreement


def case_today(agreement: Agreement, *, all_months: bool = True) -> Json:
    """As an Abschlag, which takes the Bagatelle from the Auftragssumme alone."""
    ordered = sums.leistung(agreement.vertrag)
    return case_of(agreement, (ordered, ordered), all_months=all_months)


def today(agreement: Agreement) -> Result:
    return compute(parse_case(case_today(agreement)))


def of_entry(agreement: Agreement, pk: int) -> Result:
    """One entry on its own: its prices and amounts hold. The totals do not, so the LV is not added up."""
    alone, nothing = (
        replace(agreement, entries=[e for e in agreement.entries if e.pk == pk]),
        leistung((), Nachlass()),
    )
    return compute(parse_case(case_of(alone, (nothing, nothing), all_months=True)))


def missing_values(agreement: Agreement) -> list[tuple[Reihe, list[Month]]]:
    """The months that base prices or accepted rows need, and that their series does not have yet."""
    keys = {entry.pk: entry.key for entry in agreement.entries}
    rows = Zeile.objects.filter(vertrag=agreement.vertrag).priced().order_by()
    months = rows.values_list("eintrag", "monat", "soll_monat").distinct()
    needed = needed_months(agreement, ((keys[pk], m.iso) for pk, *both in months for m in both if m))
    found: dict[Reihe, set[Month]] = {}
    for name, track in agreement.tracks_by_name.items():
        for month in {Month.parse(iso) for iso in needed[name]} - track.values.keys():
            found.setdefault(track.reihe_for(month), set()).add(month)
    return [(reihe, sorted(lacking)) for reihe, lacking in found.items()]


def booked(agreement: Agreement) -> dict[str, Decimal]:
    """The Mengenbuch's quantity of each listed OZ."""
    found = ledger.quantities(agreement.vertrag)
    return {e.position.oz: found[e.position_id] for e in agreement.entries if e.position_id in found}


def within(agreement: Agreement, result: Result, mengen: Mapping[str, Decimal]) -> Result:
    """What an Abschlag over these quantities would get."""
    stated = result.case.verzeichnis
    limited = {e.key: replace(stated[e.key], limit=limit_of(e, mengen)) for e in agreement.entries}
    return compute(replace(result.case, verzeichnis=limited))


def outlook(agreement: Agreement, result: Result, change_percent: Decimal) -> Forecast:
    """To the end of the contract, taking the quantities of the LV as what will be built."""
    billable = set(agreement.vertrag.positionen.billable().values_list("oz", flat=True))
    ordered = {e.position.oz: e.position.menge or Decimal(0) for e in agreement.entries}
    mengen = {oz: menge for oz, menge in ordered.items() if oz in billable}
    planned = {entry.key: limit_of(entry, mengen) or Decimal(0) for entry in agreement.entries}
    return forecast(result.case, remaining_quantities(result, planned), change_percent)


def explain_part(result: Result, wanted: Callable[[ResultRow], bool]) -> Explanation:
    """The totals of the whole, with the steps of only some rows and of their entries."""
    lines = tuple(line for line in result.zeilen if wanted(line))
    keys = {line.entry.id for line in lines}
    part = replace(result, zeilen=lines, bases={key: b for key, b in result.bases.items() if key in keys})
    return replace(explain(part), notes=notes(result))
