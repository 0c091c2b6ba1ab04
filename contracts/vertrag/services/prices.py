"""The prices of a bid, put into the tender that the contract already holds."""

from django.db import transaction

from contracts.vertrag import sums
from contracts.vertrag.lv import fit
from contracts.vertrag.lv.merge import merge_prices
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.sums import lv_sum
from contracts.vertrag.models import Abschnitt, Position, Vertrag
from contracts.vertrag.services.lv import LV_TERMS, fingerprint, set_terms, settle
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal import services as journal

_PRICED = ("menge", "ep", "nachlass_prozent", "zuschlag_prozent", "langtext")


def merged(vertrag: Vertrag, priced: Lv) -> Lv:
    """The Hauptauftrag as it would be with these prices."""
    stored = sums.hauptauftrag(vertrag, texts=True)
    if lv_sum(stored).net is not None:
        raise Refusal(
            "Das LV hat schon Preise; eine Angebotsdatei überschreibt sie nicht. Berichtigen Sie einzelne Preise "
            "mit „Ändern“, oder löschen Sie das LV und lesen Sie Ausschreibung und Angebot neu ein."
        )
    lv = merge_prices(stored, priced)
    fit.refuse(fit.problems(lv))
    return lv


@transaction.atomic
def add_prices(user: User, vertrag: Vertrag, priced: Lv) -> None:
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    lv = merged(vertrag, priced)
    positions = {row.oz: row for row in vertrag.positionen.filter(nachtrag=None)}
    for position in lv.positionen:
        row = positions[position.oz]
        for name in _PRICED:
            setattr(row, name, getattr(position, name))
        row.betrag_laut_datei = position.betrag_laut_datei if position.menge is None else None
    # Much quicker than bulk_update, whose statement grows with rows × columns.
    Position.objects.bulk_create(
        positions.values(),
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=[*_PRICED, "betrag_laut_datei"],
    )
    sections = {row.oz: row for row in vertrag.abschnitte.all()}
    for section in lv.abschnitte:
        for name in LV_TERMS:
            setattr(sections[section.oz], name, getattr(section, name))
    Abschnitt.objects.bulk_update(sections.values(), LV_TERMS, batch_size=200)
    set_terms(vertrag, lv)
    settle(vertrag)
    sentence = f"Preise ins LV übernommen; Auftragssumme {german.euro(vertrag.auftragssumme)}."
    journal.record(user, vertrag, sentence, **fingerprint(lv))
