from collections.abc import Iterator

from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.web.notices import Flag


def flags(vertrag: Vertrag) -> Iterator[Flag]:
    """All that the records of a contract flag."""
    for kind in Nachweis.kinds().values():
        yield from kind.flags_in(vertrag)
