"""Calling off Bedarfs- and Wahlpositionen, which are billable only from then on."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from contracts.vertrag import references, sums
from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.models import Position, Vertrag
from contracts.vertrag.outline import Outline
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal
from foundation.workflow.services import require_reason

CALLING = (Role.VERWALTUNG, Role.BAUUEBERWACHUNG)


def _chosen(outline: Outline, auswahl: str, *, called: bool) -> list[Position]:
    """Those of the selection that are, or are not yet, called off. A Wahl section goes as a whole."""
    open_to_it = outline.vertrag.positionen.on_call().filter(abgerufen_am__isnull=not called)
    section_of = dict(open_to_it.values_list("pk", "abschnitt"))
    chosen = [p for p in outline.select(auswahl, "auswahl") if p.pk in section_of]
    if not chosen:
        what = "abgerufene" if called else "beauftragte, noch nicht abgerufene"
        raise Refusal(f"Die Auswahl enthält keine {what} Bedarfs- oder Wahlposition.", field="auswahl")
    rest = {section_of[pk] for pk in section_of.keys() - {p.pk for p in chosen}}
    touched = {section for p in chosen for section in outline.above(p.abschnitt_id) if not section.in_summe}
    for section in sorted(touched, key=lambda row: row.sort_key):
        if rest & outline.below(section):
            raise Refusal(
                f"Der Wahlbereich {section.oz} gilt nur als Ganzes. Bitte geben Sie seine OZ an.",
                field="auswahl",
            )
    return chosen


def _require_unbooked(vertrag: Vertrag, positions: list[Position], consequence: str, field: str) -> None:
    booked = references.booked(vertrag)
    if found := next((p for p in positions if booked.get(p.pk)), None):
        raise Refusal(f"Für OZ {found.oz} sind Mengen gebucht. {consequence}", field=field)


def _replaced(outline: Outline, ersetzt: str, chosen: list[Position]) -> list[Position]:
    ordered = set(outline.vertrag.positionen.ordered_work().values_list("pk", flat=True))
    named = outline.select(ersetzt, "ersetzt")
    found = [p for p in named if p.in_summe and not p.entfaellt and p.pk in ordered and p not in chosen]
    if not found:
        raise Refusal("Darunter ist keine Grundposition, die zur Auftragssumme zählt.", field="ersetzt")
    _require_unbooked(outline.vertrag, found, "Sie lässt sich nicht mehr ersetzen.", "ersetzt")
    return found


def _rows(positions: list[Position]) -> QuerySet[Position]:
    return Position.objects.filter(pk__in=[position.pk for position in positions])


def _finish(user: User, vertrag: Vertrag, sentence: str, **data: list[str]) -> None:
    sums.refresh(vertrag)
    journal.record(user, vertrag, f"{sentence} Auftragssumme {german.euro(vertrag.auftragssumme)}.", **data)


@transaction.atomic
def call_off(
    user: User, vertrag: Vertrag, auswahl: str, am: date, ersetzt: str = "", additional: bool = False
) -> None:
    """A Wahlposition names the Grundpositionen that it replaces, unless it is ordered in addition."""
    vertrag = begin(user, vertrag, *CALLING)
    if not vertrag.auftragsdatum <= am <= timezone.localdate():
        raise Refusal(
            f"Der Abruf muss zwischen dem {german.day(vertrag.auftragsdatum)} und heute liegen.", field="am"
        )
    outline = Outline(vertrag)
    chosen = _chosen(outline, auswahl, called=False)
    wahl = next((p for p in chosen if p.art == Art.WAHL), None)
    if wahl and not (ersetzt.strip() or additional):
        raise Refusal(
            f"OZ {wahl.oz} ist eine Wahlposition. Welche Grundposition ersetzt sie?", field="ersetzt"
        )
    if ersetzt.strip() and (additional or not wahl):
        raise Refusal(
            "Nur eine Wahlposition, die nicht zusätzlich gilt, ersetzt eine Grundposition.", field="ersetzt"
        )
    replaced = _replaced(outline, ersetzt, chosen) if ersetzt.strip() else []
    _rows(chosen).update(abgerufen_am=am)
    _rows(replaced).update(entfaellt=True, ersetzt_durch=wahl)
    called, dropped = [p.oz for p in chosen], [p.oz for p in replaced]
    sentence = naming(f"Am {german.day(am)} abgerufen", called)
    sentence += f" {naming('Dafür entfällt', dropped)}" if dropped else ""
    _finish(user, vertrag, sentence, abgerufen=called, ersetzt=dropped)


@transaction.atomic
def take_back(user: User, vertrag: Vertrag, auswahl: str, reason: str) -> None:
    """The Grundpositionen that the call-off replaced count again."""
    vertrag = begin(user, vertrag, *CALLING)
    require_reason(reason)
    chosen = _chosen(Outline(vertrag), auswahl, called=True)
    _require_unbooked(vertrag, chosen, "Der Abruf lässt sich nicht mehr zurücknehmen.", "auswahl")
    _rows(chosen).update(abgerufen_am=None)
    vertrag.positionen.filter(ersetzt_durch__in=_rows(chosen)).update(entfaellt=False, ersetzt_durch=None)
    ozs = [p.oz for p in chosen]
    _finish(user, vertrag, changes.with_reason(naming("Abruf zurückgenommen", ozs), reason), positionen=ozs)
