from collections.abc import Iterator

from contracts.vertrag.models import VertragQuerySet
from foundation.accounts.models import User
from foundation.web.notices import WorkItem


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    yield from ()
