"""Reading the values that count, and comparing new ones with them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from billing.preise.models import Reihe, Wert
from billing.preise.readers import Observation
from foundation.german import number
from foundation.months import Month


def current(reihen: Iterable[Reihe | int]) -> dict[int, dict[Month, Wert]]:
    """Each series' latest version of every month, in order of time, in one query."""
    found: dict[int, dict[Month, Wert]] = {
        each.pk if isinstance(each, Reihe) else each: {} for each in reihen
    }
    for wert in Wert.objects.filter(reihe__in=list(found)):
        found[wert.reihe_id][wert.monat] = wert
    return found


@dataclass(frozen=True)
class Change:
    monat: Month
    old: Wert | None
    new: Observation

    @property
    def corrects(self) -> bool:
        return self.old is not None and self.old.wert != self.new.value


def changes(held: Mapping[Month, Wert], offered: Mapping[Month, Observation]) -> list[Change]:
    """The months that are new, have another value, or have the same value under a new quality flag."""
    return [
        Change(month, old, new)
        for month, new in sorted(offered.items())
        if (old := held.get(month)) is None or old.wert != new.value or new.flag not in ("", old.kennzeichen)
    ]


def corrections(found: Iterable[Change]) -> str:
    """`01/2026 von 88,4 auf 88,6; …`, or nothing where no value changes."""
    return "; ".join(
        f"{each.monat} von {number(each.old.wert)} auf {number(each.new.value)}"
        for each in found
        if each.old and each.corrects
    )
