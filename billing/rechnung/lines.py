"""An invoice's lines: claimed, in the Mengenbuch and checked, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from billing.rechnung.berechnung.statement import Line
from billing.rechnung.models import Rechnung
from contracts.mengen import ledger
from contracts.mengen.models import Nachweis
from contracts.vertrag.lv.leistung import Part
from contracts.vertrag.lv.model import Art
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag
from foundation.german import euro, number
from foundation.money import ZERO

NOT_BILLABLE = "nicht beauftragt oder nicht abgerufen"
AS_BOOKED = "auf die Menge im Mengenbuch"


@dataclass
class Lines:
    lines: list[Line] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)
    blockers: list[str] = field(default_factory=list)
    claimed_prices: defaultdict[int, list[Decimal]] = field(default_factory=lambda: defaultdict(list))
    claims: defaultdict[int, Decimal] = field(default_factory=lambda: defaultdict(lambda: ZERO))


def _ranges(numbers: Sequence[int]) -> str:
    """`1–3, 7`"""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)


def _sources(rechnung: Rechnung) -> dict[int, str]:
    """The records behind each position's quantity."""
    rows = ledger.standing(rechnung.vertrag.buchungen.filter(datum__lte=rechnung.stichtag))
    columns = ("position_id", "nachweis__art", "nachweis__nummer")
    labels = {art: str(kind._meta.verbose_name) for art, kind in Nachweis.kinds().items()}
    cited = defaultdict(list)
    for (position, art), group in groupby(
        rows.order_by(*columns).values_list(*columns).distinct(), lambda r: r[:2]
    ):
        cited[position].append(f"{labels[art]} Nr. {_ranges([row[2] for row in group])}")
    return {position: "; ".join(texts) for position, texts in cited.items()}


def _read_claims(rechnung: Rechnung, found: Lines, *, checked: bool) -> None:
    columns = ("position", "menge", "ep", "betrag", "text", "klaerung__position", "klaerung__grund")
    undecided = 0
    for position, menge, ep, betrag, text, assigned, reason in rechnung.zeilen.values_list(*columns):
        if position is None and checked:
            position = assigned
            undecided += reason is None
            if reason is not None:
                verdict = "einer Position zugeordnet" if assigned else "gestrichen"
                found.corrections.append(f"Zeile „{text}“ über {euro(betrag or ZERO)} {verdict}: {reason}")
        if position is not None:
            found.claims[position] += menge
            if ep is not None:
                found.claimed_prices[position].append(ep)
    if undecided:
        found.blockers.append(
            f"Zeilen der E-Rechnung ohne passende Position: {undecided}. Bitte ordnen Sie sie unter "
            "„Zeilen klären“ zu oder streichen Sie sie."
        )


def pays_more(menge: Decimal, other: Decimal, ep: Decimal | None) -> bool:
    """At a negative price, as for scrap that the contractor keeps, the lower quantity pays more."""
    return menge < other if ep and ep < 0 else menge > other


def ceiling_problem(rechnung: Rechnung, position: Position, menge: Decimal, booked: Decimal) -> str:
    """Why a checked quantity cannot stand."""
    if rechnung.is_schluss and pays_more(menge, booked, position.ep):
        return (
            f"OZ {position.oz}: Die Schlussrechnung kann nicht mehr vergüten, als im Mengenbuch steht "
            f"({number(menge)} statt {number(booked)})."
        )
    if position.abrechnungsart == Abrechnungsart.PAUSCHAL and menge > (position.menge or 1):
        return f"OZ {position.oz}: Eine Pauschale kann 100 % nicht überschreiten."
    return ""


def unbillable(vertrag: Vertrag) -> list[str]:
    """The OZ whose booked quantity no invoice can pay yet."""
    barred = vertrag.positionen.exclude(pk__in=vertrag.positionen.billable().values("pk"))
    booked = ledger.sums(vertrag.buchungen.filter(position__in=barred))
    return [oz for pk, oz in barred.values_list("pk", "oz") if booked.get(pk)]


def collect(
    rechnung: Rechnung, parts: Iterable[Part], previous: Mapping[str, Decimal], *, checked: bool
) -> Lines:
    """The checked quantity starts as the lower of claim and Mengenbuch; unchecked, it is the claim."""
    vertrag, found = rechnung.vertrag, Lines()
    _read_claims(rechnung, found, checked=checked)
    booked, sources = ledger.quantities(vertrag, rechnung.stichtag), _sources(rechnung)
    overrides = (
        {each.position_id: each for each in rechnung.korrekturen.select_related("position")}
        if checked
        else {}
    )
    billable = set(vertrag.positionen.billable().order_by().values_list("pk", flat=True))
    titles = {position.oz: part.titel for part in parts for position in part.lv.positionen}
    for position in vertrag.positionen.values_list(
        "pk", "oz", "kurztext", "einheit", "ep", "art", "nachlass_prozent", "zuschlag_prozent", named=True
    ):
        pk, oz = position.pk, position.oz
        claim, book = found.claims.get(pk, ZERO), booked.get(pk, ZERO)
        if is_zuschlag := position.art == Art.ZUSCHLAG:
            claim = ZERO
        elif not (claim or book or pk in overrides or previous.get(oz)):
            continue
        menge, reason = claim, ""
        if pk not in billable:
            menge, reason = ZERO, NOT_BILLABLE if claim or book else ""
        elif pk in overrides:
            menge, reason = overrides[pk].menge, overrides[pk].grund
            found.blockers += filter(None, [ceiling_problem(rechnung, overrides[pk].position, menge, book)])
        elif checked and pays_more(claim, book, position.ep):
            menge, reason = book, f"{AS_BOOKED} {'gekürzt' if book < claim else 'erhöht'}"
        prices = () if is_zuschlag else found.claimed_prices.get(pk, ())
        found.lines.append(
            Line(
                id=pk,
                oz=oz,
                kurztext=position.kurztext,
                einheit=position.einheit,
                ep=position.ep,
                teil=titles.get(oz, "Nicht beauftragt"),
                gefordert=claim,
                mengenbuch=book,
                geprueft=menge,
                zuletzt=previous.get(oz, ZERO),
                grund=reason,
                ep_gefordert=max((price for price in prices if price != position.ep), default=None),
                nachlass_prozent=position.nachlass_prozent,
                zuschlag_prozent=position.zuschlag_prozent if is_zuschlag else None,
                nachweise=sources.get(pk, ""),
            )
        )
    order = {title: index for index, title in enumerate(dict.fromkeys(titles.values()))}
    found.lines.sort(key=lambda line: order.get(line.teil, len(order)))
    return found
