"""What a later file adds to a contract, and how that becomes a Nachtrag, which has no sections."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from math import prod

from contracts.vertrag.lv import fit
from contracts.vertrag.lv.diff import FieldChange, diff_lv
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.notes import naming
from foundation.errors import Problem
from foundation.money import HUNDRED, cents
from foundation.units import same_unit


@dataclass(frozen=True)
class Comparison:
    added: Lv
    """The new positions with the sections above them."""
    changes: tuple[tuple[str, FieldChange], ...]
    """Each with its place. They are shown and never taken over."""
    missing: tuple[str, ...]


def _levels(lv: Lv) -> dict[str | None, list[Lv | LvSection]]:
    """For each section: itself, the sections above it and the LV."""
    levels: dict[str | None, list[Lv | LvSection]] = {None: [lv]}
    for section in lv.abschnitte:
        levels[section.oz] = [section, *levels[section.parent]]
    return levels


def _matters(change: FieldChange) -> bool:
    if change.field == "einheit":
        return not same_unit(change.before, change.after)
    return change.field != "langtext" or change.after != "–"


def compare(contract: Lv, later: Lv) -> Comparison:
    diff, levels = diff_lv(contract, later), _levels(later)
    changes = [("LV", change) for change in diff.terms]
    changes += [
        (f"Abschnitt {one.before.oz}", change) for one in diff.abschnitte.changed for change in one.fields
    ]
    changes += [
        (f"OZ {one.before.oz}", c) for one in diff.positionen.changed for c in one.fields if _matters(c)
    ]
    above = {
        level.oz for p in diff.positionen.new for level in levels[p.abschnitt] if isinstance(level, LvSection)
    }
    added = replace(
        later,
        positionen=diff.positionen.new,
        abschnitte=tuple(section for section in later.abschnitte if section.oz in above),
        summe_laut_datei=None,
        hinweise=(),
    )
    return Comparison(added, tuple(changes), tuple(p.oz for p in diff.positionen.missing))


def _fixed_terms(lv: Lv, contract: Lv) -> Iterator[Problem]:
    """An amount that the Hauptauftrag already has stays there. A new one cannot be shared out."""
    known = {match_key(section.oz): section for section in contract.abschnitte}
    pairs: list[tuple[str, Lv | LvSection, Lv | LvSection]] = [("LV", lv, contract)]
    pairs += [(f"Abschnitt {s.oz}", s, known.get(match_key(s.oz), Lv(()))) for s in lv.abschnitte]
    for place, own, old in pairs:
        if own.nachlass_betrag not in (None, 0, old.nachlass_betrag) or own.pauschale not in (
            None,
            old.pauschale,
        ):
            yield Problem(
                place,
                "Eine neue Pauschale oder ein fester Nachlass lässt sich nicht auf die Positionen eines Nachtrags "
                "verteilen. Bitte den Betrag als eigene Pauschalposition anbieten.",
            )


def _discounted(position: LvPosition, factor: Decimal) -> LvPosition:
    if factor == 1 or position.art is Art.ZUSCHLAG:
        return replace(position, abschnitt=None)
    percent = HUNDRED - (HUNDRED - (position.nachlass_prozent or 0)) * factor
    stated = position.betrag_laut_datei if position.menge is None else None
    return replace(
        position,
        abschnitt=None,
        nachlass_prozent=percent,
        betrag_laut_datei=stated and cents(stated * factor),
    )


def flattened(lv: Lv, contract: Lv | None = None) -> Lv:
    """Without sections. Their percentage discounts, and that of the LV, pass to the positions."""
    problems, levels = list(_fixed_terms(lv, contract or Lv(()))), _levels(lv)
    factors = {
        p.oz: prod(
            (1 - (level.nachlass_prozent or 0) / HUNDRED for level in levels[p.abschnitt]), start=Decimal(1)
        )
        for p in lv.positionen
    }
    problems += [
        Problem(f"OZ {p.oz}", "Der Zuschlag gilt für Positionen aus Abschnitten mit einem anderen Nachlass.")
        for p in lv.positionen
        if any(factors.get(oz, factors[p.oz]) != factors[p.oz] for oz in p.zuschlag_basis)
    ]
    fit.refuse(problems)
    notes = list(lv.hinweise)
    if discounted := [oz for oz, factor in factors.items() if factor != 1]:
        notes.append(
            naming("Der Nachlass des Abschnitts oder des LV steht im Nachtrag an der Position", discounted)
        )
    if covered := [p.oz for p in lv.positionen if any(level.pauschale for level in levels[p.abschnitt])]:
        notes.append(
            naming("In der Datei unter einer Pauschale, im Nachtrag zusätzlich zu ihr vergütet", covered)
        )
    return Lv(
        tuple(_discounted(p, factors[p.oz]) for p in lv.positionen),
        summe_laut_datei=lv.summe_laut_datei,
        hinweise=tuple(notes),
    )
