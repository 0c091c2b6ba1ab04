"""Changing what an LV holds. What records have built on stays as it is."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from contracts.vertrag import references
from contracts.vertrag.lv import fit
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.notes import counted_positions
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Nachtrag, Position, Vertrag
from contracts.vertrag.models.lv import ON_CALL
from contracts.vertrag.outline import Outline
from contracts.vertrag.services import nachtrag as nachtraege
from contracts.vertrag.services.lv import LV_TERMS, USUAL, file_by_oz, settle
from contracts.vertrag.signals import abrechnungsart_changed
from foundation.accounts.access import begin, require
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import digest
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal
from foundation.money import HUNDRED
from foundation.workflow.services import require_unchanged

FIXED_ONCE_NAMED = ("oz", "kurztext", "langtext", "einheit", "art")
POSITION_FIELDS = (*FIXED_ONCE_NAMED, "menge", "ep", "nachlass_prozent", "in_summe")
ZUSCHLAG_FIELDS = ("oz", "kurztext", "langtext", "zuschlag_prozent", "zuschlag_basis")
SECTION_FIELDS = ("oz", "titel", *LV_TERMS)
CONTRACT_FIELDS = tuple(f"lv_{name}" for name in LV_TERMS)


def state(row: Position | Abschnitt | Vertrag) -> str:
    """A form carries this, so that it cannot undo what somebody else saved meanwhile."""
    names = (*POSITION_FIELDS, *ZUSCHLAG_FIELDS, *SECTION_FIELDS, *CONTRACT_FIELDS)
    return digest([getattr(row, name, None) for name in names])


def is_offer(position: Position) -> bool:
    return position.nachtrag is not None and position.nachtrag.status != Nachtrag.Status.BEAUFTRAGT


def editors(position: Position) -> tuple[Role, ...]:
    return nachtraege.OFFERING if is_offer(position) else (Role.VERWALTUNG,)


def needs_reason(position: Position) -> bool:
    """An offer is free to change; what was ordered as a Nachtrag, or is in use, is not."""
    if position.nachtrag:
        return not is_offer(position)
    return references.has_begun(position.vertrag) or references.is_referred(position)


def begin_edit(user: User, position: Position) -> Position:
    position = begin(user, position, *nachtraege.OFFERING)
    require(user, position, *editors(position))
    if position.nachtrag and is_offer(position):
        nachtraege.require_open(position.nachtrag)
    return position


def _apply(row: Any, fields: dict[str, Any], allowed: Collection[str], seen: str | None) -> changes.Changes:
    require_unchanged(seen or state(row), state(row))
    changed = changes.apply(row, fields, allowed)
    changes.validate(row, changed)
    for name, (_, new) in changed.items():
        if name.endswith("nachlass_prozent") and (new or 0) > HUNDRED:
            raise Refusal("Der Nachlass ist größer als 100 %.", field=name)
        if name.endswith("pauschale") and new is not None and new <= 0:
            raise Refusal("Eine Pauschale ist größer als 0. Gibt es keine, bleibt das Feld leer.", field=name)
    return changed


def _take_oz(row: Position | Abschnitt, others: QuerySet[Any]) -> None:
    key = match_key(row.oz)
    for oz in others.exclude(pk=row.pk).values_list("oz", flat=True):
        if match_key(oz) == key:
            raise Refusal(f"Diese OZ gibt es im Vertrag schon, geschrieben als {oz}.", field="oz")
    row.sort_key = sort_key(row.oz)


def require_no_zuschlag(vertrag: Vertrag, ozs: set[str], field: str | None = None) -> None:
    for oz, basis in vertrag.positionen.filter(art=Art.ZUSCHLAG.value).values_list("oz", "zuschlag_basis"):
        if oz not in ozs and (named := sorted(ozs.intersection(basis))):
            raise Refusal(
                f"Der Zuschlag {oz} gilt für OZ {named[0]}. Bitte ändern Sie zuerst ihn.", field=field
            )


def _check_basis(zuschlag: Position) -> None:
    own = zuschlag.vertrag.positionen.filter(nachtrag=zuschlag.nachtrag).exclude(art=Art.ZUSCHLAG.value)
    if outside := sorted(set(zuschlag.zuschlag_basis) - set(own.values_list("oz", flat=True))):
        raise Refusal(fit.foreign_base(outside[0]), field="basis")
    zuschlag.zuschlag_teilmengen = [
        p for p in zuschlag.zuschlag_teilmengen if p[0] in zuschlag.zuschlag_basis
    ]


def _check_position(position: Position, changed: changes.Changes) -> None:
    vertrag, named = position.vertrag, references.is_referred(position)
    if named and (fixed := [name for name in FIXED_ONCE_NAMED if name in changed]):
        cause = "bleibt fest, weil ein Nachweis, das Verzeichnis oder eine Rechnung die Position nennt"
        raise Refusal(f"Die Angabe „{changes.label(position, fixed[0])}“ {cause}.", field=fixed[0])
    if "art" in changed:
        if position.art == Art.ZUSCHLAG or position.abgerufen_am:
            raise Refusal(
                "Eine abgerufene Position behält ihre Art, und keine wird zum Zuschlag.", field="art"
            )
        position.abrechnungsart = USUAL.get(Art(position.art), Abrechnungsart.AUFMASS)
    if "art" in changed or ("in_summe" in changed and position.art != Art.BEDARF):
        position.in_summe = position.art not in ON_CALL
    if "oz" in changed:
        require_no_zuschlag(vertrag, {changed["oz"][0]}, "oz")
        _take_oz(position, vertrag.positionen.all())
        position.abschnitt = None
    if "zuschlag_basis" in changed:
        _check_basis(position)
    if changed.keys() & {"menge", "ep"}:
        position.betrag_laut_datei = None
    if "ep" in changed and position.ep is None and named:
        raise Refusal("Eine Position, die schon verwendet wird, behält einen Preis.", field="ep")
    if "menge" in changed and position.abrechnungsart == Abrechnungsart.PAUSCHAL and named:
        raise Refusal(
            "Der Fortschritt dieser Pauschale bezieht sich auf ihre Menge; sie bleibt fest.", field="menge"
        )


@transaction.atomic
def change_position(
    user: User, position: Position, *, reason: str = "", seen: str | None = None, **fields: Any
) -> Position:
    position = begin_edit(user, position)
    changed = _apply(
        position, fields, ZUSCHLAG_FIELDS if position.art == Art.ZUSCHLAG else POSITION_FIELDS, seen
    )
    if not changed:
        return position
    _check_position(position, changed)
    if needs_reason(position):
        references.require_reason(position.vertrag, reason, always=True)
    position.save()
    if "oz" in changed:
        file_by_oz(position.vertrag, {position.oz})
    settle(position.vertrag)
    changes.record(user, position, f"OZ {position.oz}", changed, reason)
    return position


@transaction.atomic
def change_section(
    user: User, section: Abschnitt, *, reason: str = "", seen: str | None = None, **fields: Any
) -> None:
    section = begin(user, section, Role.VERWALTUNG)
    if not (changed := _apply(section, fields, SECTION_FIELDS, seen)):
        return
    if "oz" in changed:
        if section.positionen.exists() or section.children.exists():
            raise Refusal("Die OZ eines Abschnitts lässt sich nur ändern, solange er leer ist.", field="oz")
        _take_oz(section, section.vertrag.abschnitte.all())
        section.parent = None
    references.require_reason(section.vertrag, reason)
    section.save()
    if "oz" in changed:
        file_by_oz(section.vertrag, {section.oz})
    settle(section.vertrag)
    changes.record(user, section, f"Abschnitt {section.oz}", changed, reason)


@transaction.atomic
def change_lv_terms(
    user: User, vertrag: Vertrag, *, reason: str = "", seen: str | None = None, **fields: Decimal | None
) -> None:
    """The discounts and the lump sum of the whole Hauptauftrag."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    if changed := _apply(vertrag, fields, CONTRACT_FIELDS, seen):
        references.require_reason(vertrag, reason)
        vertrag.save()
        settle(vertrag)
        changes.record(user, vertrag, "LV", changed, reason)


@transaction.atomic
def set_abrechnungsart(user: User, vertrag: Vertrag, auswahl: str, abrechnungsart: str) -> int:
    """For a selection as `Outline.select` reads it. Gives the number of positions that changed."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    art, outline = Abrechnungsart(abrechnungsart), Outline(vertrag)
    chosen = [
        p for p in outline.select(auswahl, "auswahl") if p.abrechnungsart != art and p.art != Art.ZUSCHLAG
    ]
    posted = set(vertrag.positionen.posted().values_list("pk", flat=True))
    for position in chosen:
        if position.pk in posted:
            raise Refusal(
                f"Für OZ {position.oz} ist schon gebucht; ihre Abrechnungsart bleibt fest.", field="auswahl"
            )
        if art != Abrechnungsart.PAUSCHAL and outline.is_lump(position):
            raise Refusal(
                f"OZ {position.oz} fällt unter eine Pauschale und wird pauschal abgerechnet.", field="auswahl"
            )
    if chosen:
        Position.objects.filter(pk__in=[p.pk for p in chosen]).update(abrechnungsart=art)
        sentence = f"Abrechnungsart {art.label} für {counted_positions(len(chosen))} festgelegt."
        journal.record(user, vertrag, sentence, alt={p.oz: p.abrechnungsart for p in chosen}, neu=art.value)
        abrechnungsart_changed.send(Vertrag, user=user, vertrag=vertrag, positions={p.pk for p in chosen})
    return len(chosen)
