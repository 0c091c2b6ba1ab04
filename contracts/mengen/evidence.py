"""The warning that a record names positions for which another kind of record posts."""

from collections.abc import Iterable, Iterator

from contracts.vertrag.lv.notes import naming
from foundation.web.notices import Flag


def only_evidence(ozs: Iterable[str]) -> Iterator[Flag]:
    if named := sorted(set(ozs)):
        text = (
            f"{naming('Eine andere Abrechnungsart hat OZ', named)} Dafür bucht dieser Nachweis keine Menge, "
            "solange die Verwaltung die Abrechnungsart im Leistungsverzeichnis nicht ändert."
        )
        yield Flag("Nur Beleg", text)
