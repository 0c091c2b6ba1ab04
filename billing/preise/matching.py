"""Which of an authority's series the values of a file may enter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.preise import values
from billing.preise.models import Reihe, Wert
from billing.preise.readers import Series, same_code
from billing.preise.services import art_of, normalise_basis
from foundation.accounts.models import Behoerde
from foundation.errors import Refusal
from foundation.months import Month

_FOREIGN_TRADE = {"Einfuhrpreise": ("einfuhr", "import"), "Ausfuhrpreise": ("ausfuhr", "export")}
_FEW_SERIES = 20
_FEWEST_SHARED_MONTHS = 3
_LARGEST_CORRECTION = Decimal("0.02")


def foreign_trade(statistic: str) -> str:
    """Import and export indices use the GP numbers of the producer prices, for which this is empty."""
    text = statistic.lower()
    return next((name for name, words in _FOREIGN_TRADE.items() if any(word in text for word in words)), "")


def title(series: Series) -> str:
    return f"{series.code} {series.label}".strip() or "Werte ohne Bezeichnung"


def _is_same_good(series: Series, reihe: Reihe) -> bool:
    if foreign_trade(series.statistic) != foreign_trade(reihe.statistik):
        return False
    if series.code:
        return same_code(series.code, reihe.code)
    return series.label.casefold() == reihe.bezeichnung.casefold()


def check_fits(series: Series, reihe: Reihe, held: Mapping[Month, Wert]) -> None:
    """Refuse values of another good or base: a ratio across base years would be meaningless."""
    basis = normalise_basis(series.basis)
    if basis and basis != reihe.basis:
        raise Refusal(
            f"„{title(series)}“ hat die Basis {basis}, die Reihe „{reihe}“ aber {reihe.basis}. "
            "Werte einer anderen Basis gehören in eine eigene Reihe."
        )
    if series.code and reihe.code and not _is_same_good(series, reihe):
        raise Refusal(f"„{title(series)}“ hat eine andere Nummer oder Statistik als die Reihe „{reihe}“.")
    shifts = [abs(new.value / held[month].wert - 1) for month, new in series.values.items() if month in held]
    if not basis and len(shifts) >= _FEWEST_SHARED_MONTHS and min(shifts) > _LARGEST_CORRECTION:
        raise Refusal(
            f"Die Datei nennt keine Basis, und alle {len(shifts)} gemeinsamen Monate weichen deutlich von "
            f"„{reihe}“ ab. Das spricht für eine andere Basis. Bitte ergänzen Sie eine Spalte „Basis“."
        )


@dataclass(frozen=True)
class Offer:
    """One series of a file, with the places where it may go."""

    number: int
    series: Series
    match: Reihe | None
    """The one series with the same number, or name, and the same base."""
    changes: list[values.Change]
    """Against `match`; without one, all values are new."""
    targets: list[Reihe]
    other_bases: list[Reihe]

    @property
    def title(self) -> str:
        return title(self.series)

    @property
    def basis(self) -> str:
        return normalise_basis(self.series.basis)

    @property
    def may_be_new(self) -> bool:
        return not self.match and bool(art_of(self.basis) and (self.series.code or self.series.label))

    @property
    def options(self) -> list[tuple[str, str]]:
        new = [(f"{self.number}:neu", "als eigene Reihe anlegen")] if self.may_be_new else []
        return [(f"{self.number}:{reihe.pk}", f"in {reihe}") for reihe in self.targets] + new

    @property
    def corrections(self) -> list[values.Change]:
        return [change for change in self.changes if change.old]

    @property
    def new(self) -> list[values.Change]:
        return [change for change in self.changes if not change.old]

    @property
    def unchanged(self) -> int:
        return len(self.series.values) - len(self.changes)


def offers(behoerde: Behoerde, file: Sequence[Series]) -> list[Offer]:
    """The series that the authority already keeps come first."""
    reihen = list(behoerde.reihen.all())
    held, found = values.current(reihen), []
    for number, series in enumerate(file):
        if not series.values:
            continue
        basis = normalise_basis(series.basis)
        same = [reihe for reihe in reihen if _is_same_good(series, reihe)]
        exact = [reihe for reihe in same if reihe.basis == basis]
        match = exact[0] if len(exact) == 1 else None
        # Where either side has no number, only a person can say that they belong together.
        unnumbered = [r for r in reihen if not (series.code and r.code)] if len(file) <= _FEW_SERIES else []
        targets = exact or [r for r in dict.fromkeys(same + unnumbered) if basis in ("", r.basis)]
        changes = values.changes(held[match.pk] if match else {}, series.values)
        others = [reihe for reihe in same if basis and not exact]
        found.append(Offer(number, series, match, changes, targets, others))
    return sorted(found, key=lambda offer: (not offer.match, not offer.other_bases, not offer.options))
