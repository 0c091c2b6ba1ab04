"""Putting positions into a contract."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction

from contracts.vertrag import references, sums
from contracts.vertrag.lv import fit, tree
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.notes import counted_positions
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Nachtrag, Position, Vertrag
from contracts.vertrag.outline import Outline
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import digest, insert
from foundation.errors import Problem, Refusal
from foundation.journal import changes
from foundation.journal import services as journal

LV_TERMS = ("nachlass_prozent", "nachlass_betrag", "pauschale")
USUAL = {Art.PAUSCHAL: Abrechnungsart.PAUSCHAL, Art.STUNDENLOHN: Abrechnungsart.STUNDENLOHN}
_SAME = [
    "oz",
    "kurztext",
    "langtext",
    "menge",
    "einheit",
    "ep",
    "in_summe",
    "entfaellt",
    "nachlass_prozent",
    "zuschlag_prozent",
]
_MOST_JOURNALLED = 200


def position_row(vertrag: Vertrag, source: LvPosition, **place: Any) -> Position:
    return Position(
        vertrag=vertrag,
        sort_key=sort_key(source.oz),
        art=source.art.value,
        abrechnungsart=USUAL.get(source.art, Abrechnungsart.AUFMASS),
        zuschlag_basis=list(source.zuschlag_basis),
        zuschlag_teilmengen=[[oz, str(menge)] for oz, menge in source.zuschlag_teilmengen],
        betrag_laut_datei=source.betrag_laut_datei if source.menge is None else None,
        **{name: getattr(source, name) for name in _SAME},
        **place,
    )


def has_terms(entry: Lv | LvSection | Abschnitt) -> bool:
    return bool(entry.nachlass_prozent or entry.nachlass_betrag) or entry.pauschale is not None


def set_terms(vertrag: Vertrag, lv: Lv) -> None:
    for name in LV_TERMS:
        setattr(vertrag, f"lv_{name}", getattr(lv, name))
    vertrag.save()


def check(vertrag: Vertrag, lv: Lv, nachtrag: Nachtrag | None = None) -> None:
    """Refuse what cannot be added to the Hauptauftrag, or to that Nachtrag, naming each OZ."""
    stored = list(vertrag.positionen.values_list("oz", "nachtrag", "art"))
    own = (
        []
        if nachtrag and not nachtrag.pk
        else [row for row in stored if row[1] == (nachtrag and nachtrag.pk)]
    )
    found = fit.problems(lv, [row[0] for row in stored], [oz for oz, _, art in own if art != Art.ZUSCHLAG])
    if own and has_terms(lv):
        found.append(
            Problem("LV", "Nachlass oder Pauschale auf das ganze LV träfen auch die vorhandenen Positionen.")
        )
    sections = {match_key(row.oz): row for row in vertrag.abschnitte.all()}
    for section in lv.abschnitte:
        row = sections.get(match_key(section.oz))
        if row and has_terms(section) and any(getattr(row, n) != getattr(section, n) for n in LV_TERMS):
            cause = "Den Abschnitt gibt es schon, mit anderem Nachlass oder anderer Pauschale."
            found.append(Problem(f"Abschnitt {section.oz}", cause))
    fit.refuse(found)


def _add_sections(vertrag: Vertrag, sections: Sequence[LvSection]) -> dict[str, Abschnitt]:
    """Each of these sections as it is stored, by the OZ as it was given."""
    stored = {match_key(row.oz): row for row in vertrag.abschnitte.all()}
    rows: dict[str, Abschnitt] = {}
    for section in sections:
        if (key := match_key(section.oz)) not in stored:
            stored[key] = Abschnitt.objects.create(
                vertrag=vertrag,
                parent=rows[section.parent] if section.parent else None,
                sort_key=sort_key(section.oz),
                **{name: getattr(section, name) for name in ("oz", "titel", "in_summe", *LV_TERMS)},
            )
        rows[section.oz] = stored[key]
    return rows


def file_by_oz(vertrag: Vertrag, new: set[str]) -> None:
    """Put the entries with these OZ into their sections, and into these sections what belongs there."""
    sections = {row.oz: row for row in vertrag.abschnitte.all()}
    keys = tree.by_key(sections)
    positions = vertrag.positionen.filter(nachtrag=None).only("oz", "abschnitt", "vertrag")
    groups: list[tuple[Any, Any, str]] = [
        (Abschnitt, sections.values(), "parent"),
        (Position, positions, "abschnitt"),
    ]
    for model, rows, field in groups:
        moved = []
        for row in rows:
            parent = sections.get(tree.parent_of(row.oz, keys) or "")
            if parent and new & {row.oz, parent.oz} and parent.pk != getattr(row, f"{field}_id"):
                setattr(row, field, parent)
                moved.append(row)
        model.objects.bulk_update(moved, [field], batch_size=500)


def settle(vertrag: Vertrag) -> None:
    """The end of every change to the LV. V 450 no. 8: under a lump sum only progress is stated."""
    outline = Outline(vertrag)
    if stray := outline.left_out().filter(in_summe=True, entfaellt=False).first():
        raise Refusal(
            f"OZ {stray.oz} liegt in einem Abschnitt, der nicht zur Auftragssumme zählt. Dort gibt es nur Wahlpositionen."
        )
    measured = outline.under_lump_sum().exclude(abrechnungsart=Abrechnungsart.PAUSCHAL)
    if posted := measured.posted().first():
        raise Refusal(
            f"Für OZ {posted.oz} sind schon Mengen gebucht. Sie kann nicht mehr unter eine Pauschale fallen."
        )
    measured.update(abrechnungsart=Abrechnungsart.PAUSCHAL)
    sums.refresh(vertrag)


def fingerprint(lv: Lv) -> dict[str, Any]:
    """For the journal: a short LV's figures in full, a long one's as their hash."""
    figures = [
        [p.oz, p.menge, p.einheit, p.ep, p.nachlass_prozent, p.zuschlag_prozent] for p in lv.positionen
    ]
    data = {"abschnitte": [asdict(section) for section in lv.abschnitte], "positionen": figures}
    terms = {name: getattr(lv, name) for name in LV_TERMS}
    return terms | (data if len(figures) <= _MOST_JOURNALLED else {"content_hash": digest(data)})


@transaction.atomic
def add_lv(user: User, vertrag: Vertrag, lv: Lv, reason: str = "") -> None:
    """Add to the Hauptauftrag. Once records exist that is a correction, which needs a reason."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    if not (lv.positionen or lv.abschnitte):
        raise Refusal("Bitte geben Sie mindestens eine Position an.")
    check(vertrag, lv)
    extends = vertrag.abschnitte.exists() or vertrag.positionen.filter(nachtrag=None).exists()
    if extends:
        references.require_reason(vertrag, reason)
    if has_terms(lv):
        set_terms(vertrag, lv)
    sections = _add_sections(vertrag, lv.abschnitte)
    rows = [position_row(vertrag, p, abschnitt=sections.get(p.abschnitt or "")) for p in lv.positionen]
    insert(rows)
    if extends:
        file_by_oz(vertrag, {*sections, *(row.oz for row in rows)})
    settle(vertrag)
    sentence = f"{counted_positions(len(rows))} ins LV aufgenommen; Auftragssumme {german.euro(vertrag.auftragssumme)}."
    journal.record(user, vertrag, changes.with_reason(sentence, reason), **fingerprint(lv))
