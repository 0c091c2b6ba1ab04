"""What waits for a user, collected from every app."""

from datetime import date

from billing.gleitung import worklist as gleitung
from billing.rechnung import worklist as rechnung
from billing.revision import worklist as revision
from contracts.aufmass import worklist as aufmass
from contracts.mengen import worklist as mengen
from contracts.vertrag import worklist as vertrag
from contracts.vertrag.models import VertragQuerySet
from foundation.accounts.models import User
from foundation.web.notices import WorkItem

SOURCES = (vertrag.items, mengen.items, aufmass.items, gleitung.items, rechnung.items, revision.items)


def items(user: User, vertraege: VertragQuerySet) -> list[WorkItem]:
    """By deadline; what has none comes last."""
    found = [item for source in SOURCES for item in source(user, vertraege)]
    return sorted(found, key=lambda item: item.due or date.max)
