"""Deleting positions, sections or the whole LV, as long as nothing names them."""

from django.db import transaction
from django.db.models import QuerySet

from contracts.vertrag import references, sums
from contracts.vertrag.models import Abschnitt, Position, Vertrag
from contracts.vertrag.outline import Outline
from contracts.vertrag.services.corrections import (
    CONTRACT_FIELDS,
    begin_edit,
    needs_reason,
    require_no_zuschlag,
)
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal


def _delete(
    user: User, vertrag: Vertrag, rows: QuerySet[Position], sections: set[int], sentence: str
) -> None:
    doomed = vertrag.abschnitte.filter(pk__in=sections)
    if oz := references.first_referred(rows) or references.first_referred(doomed):
        raise Refusal(
            f"Ein Nachweis, das Verzeichnis oder eine Rechnung nennt die OZ {oz}. Sie bleibt im LV."
        )
    if kept := vertrag.positionen.filter(ersetzt_durch__in=rows).exclude(pk__in=rows).first():
        raise Refusal(f"Ein Abruf ersetzt die OZ {kept.oz}. Bitte nehmen Sie ihn zuerst zurück.")
    old = list(rows.values_list("oz", "kurztext", "menge", "einheit", "ep"))
    require_no_zuschlag(vertrag, {row[0] for row in old})
    rows.update(ersetzt_durch=None)
    rows.delete()
    doomed.update(parent=None)
    doomed.delete()
    sums.refresh(vertrag)
    journal.record(user, vertrag, sentence, alt=old)


@transaction.atomic
def delete_position(user: User, position: Position, reason: str = "") -> None:
    position = begin_edit(user, position)
    if needs_reason(position):
        references.require_reason(position.vertrag, reason, always=True)
    price = "" if position.ep is None else f" zu {german.number(position.ep, 2)} € je {position.einheit}"
    sentence = changes.with_reason(f"OZ {position.oz}{price} gelöscht.", reason)
    _delete(user, position.vertrag, Position.objects.filter(pk=position.pk), set(), sentence)


@transaction.atomic
def delete_section(user: User, section: Abschnitt, reason: str = "") -> None:
    """With all that lies below it."""
    section = begin(user, section, Role.VERWALTUNG)
    references.require_reason(section.vertrag, reason)
    below = Outline(section.vertrag).below(section)
    sentence = changes.with_reason(f"Abschnitt {section.oz} mit seinen Positionen gelöscht.", reason)
    _delete(user, section.vertrag, Position.objects.filter(abschnitt__in=below), below, sentence)


@transaction.atomic
def clear_lv(user: User, vertrag: Vertrag, reason: str = "") -> None:
    """Undo a wrong import: the whole Hauptauftrag goes."""
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    references.require_reason(vertrag, reason)
    changes.apply(vertrag, dict.fromkeys(CONTRACT_FIELDS), CONTRACT_FIELDS)
    vertrag.save()
    sentence = changes.with_reason("LV des Hauptauftrags gelöscht.", reason)
    _delete(user, vertrag, vertrag.positionen.filter(nachtrag=None), set(Outline(vertrag).sections), sentence)
