from django.db import transaction

from contracts.vertrag import sums
from contracts.vertrag.lv.model import Art, Lv, LvPosition
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Position, Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.journal import services as journal

_USUAL = {Art.PAUSCHAL: Abrechnungsart.PAUSCHAL, Art.STUNDENLOHN: Abrechnungsart.STUNDENLOHN}


def _position(vertrag: Vertrag, source: LvPosition, abschnitt: Abschnitt | None) -> Position:
    same = "oz kurztext langtext menge einheit ep in_summe entfaellt nachlass_prozent zuschlag_prozent"
    return Position(
        vertrag=vertrag,
        abschnitt=abschnitt,
        sort_key=sort_key(source.oz),
        art=source.art.value,
        abrechnungsart=_USUAL.get(source.art, Abrechnungsart.AUFMASS),
        zuschlag_basis=list(source.zuschlag_basis),
        zuschlag_teilmengen=[[oz, str(menge)] for oz, menge in source.zuschlag_teilmengen],
        betrag_laut_datei=source.betrag_laut_datei if source.menge is None else None,
        **{name: getattr(source, name) for name in same.split()},
    )


@transaction.atomic
def add_lv(user: User, vertrag: Vertrag, lv: Lv) -> None:
    vertrag = begin(user, vertrag, Role.VERWALTUNG)
    sections = {row.oz: row for row in vertrag.abschnitte.all()}
    for section in lv.abschnitte:
        same = "oz titel nachlass_prozent nachlass_betrag pauschale in_summe"
        sections[section.oz] = Abschnitt.objects.create(
            vertrag=vertrag,
            parent=sections.get(section.parent or ""),
            sort_key=sort_key(section.oz),
            **{name: getattr(section, name) for name in same.split()},
        )
    Position.objects.bulk_create(
        _position(vertrag, p, sections.get(p.abschnitt or "")) for p in lv.positionen
    )
    sums.refresh(vertrag)
    journal.record(user, vertrag, f"{len(lv.positionen)} Positionen ins LV aufgenommen.")
