"""What was reported against what the Mengenbuch holds, by entry and month, in the material's unit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from billing.gleitung.models import Eintrag, Zeile
from billing.gleitung.models.klausel import PLACES
from billing.gleitung.rows import labelled
from contracts.vertrag.models import Vertrag
from foundation.db.fields import exact_sum
from foundation.money import ZERO, round_half_up, round_quantity, total
from foundation.months import Month


@dataclass(slots=True)
class Line:
    eintrag: Eintrag
    monat: Month | None
    """None for an entry's total."""
    booked_lv: Decimal = field(default_factory=Decimal)
    reported: Decimal = field(default_factory=Decimal)

    @property
    def booked(self) -> Decimal:
        return self.booked_lv * self.eintrag.faktor

    @property
    def difference(self) -> Decimal:
        """Positive where more is reported than booked."""
        return round_quantity(self.reported - self.booked)

    @property
    def verdict(self) -> str:
        if not self.difference:
            return "stimmt überein"
        if self.monat and not self.eintrag.follows_mengenbuch:
            return "Lieferung: nur die Summe ist vergleichbar"
        return "mehr gemeldet als gebucht" if self.difference > 0 else "weniger gemeldet als gebucht"


def compare(
    vertrag: Vertrag, entries: Sequence[Eintrag], unsaved: Iterable[Zeile] = (), **only: object
) -> list[Line]:
    """Submitted rows count as reported, and so do `unsaved` ones. Reversals are netted in their month.

    `only` is a filter on the month, for the ledger and the rows alike.
    """
    by_pk, by_position = {entry.pk: entry for entry in entries}, defaultdict(list)
    for entry in entries:
        by_position[entry.position_id].append(entry)
    lines: dict[tuple[int, Month], Line] = {}

    def line(entry: Eintrag, month: Month) -> Line:
        return lines.setdefault((entry.nummer, month), Line(entry, month))

    ledger = vertrag.buchungen.filter(position__in=list(by_position), **only).order_by()
    for position, month, menge in ledger.values_list("position", "monat").annotate(s=exact_sum("menge", 3)):
        for entry in by_position[position] if menge else ():
            line(entry, month).booked_lv = menge
    rows = Zeile.objects.filter(vertrag=vertrag, eintrag__in=list(by_pk), **only).live().order_by()
    for pk, month, bezug, menge in rows.values_list("eintrag", "monat", "bezug").annotate(
        s=exact_sum("menge", PLACES)
    ):
        line(by_pk[pk], month).reported += menge * by_pk[pk].faktor if bezug == Zeile.Bezug.LV else menge
    for row in unsaved:
        line(row.eintrag, row.monat).reported += row.stoffmenge
    return [lines[key] for key in sorted(lines, key=lambda key: (key[0], key[1].iso))]


def around(vertrag: Vertrag, rows: Sequence[Zeile]) -> list[Line]:
    """The lines that these rows touch, the differing ones first."""
    touched = {(row.eintrag_id, row.monat) for row in rows}
    entries = list({row.eintrag_id: row.eintrag for row in rows}.values())
    lines = compare(
        vertrag, entries, [row for row in rows if row.pk is None], monat__in={month for _, month in touched}
    )
    own = [line for line in lines if (line.eintrag.pk, line.monat) in touched]
    return sorted(own, key=lambda line: not line.difference)


def _by_entry(lines: Iterable[Line]) -> dict[Eintrag, list[Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.eintrag].append(line)
    return grouped


def totals(lines: Iterable[Line]) -> list[Line]:
    return [
        Line(entry, None, total(line.booked_lv for line in own), total(line.reported for line in own))
        for entry, own in _by_entry(lines).items()
    ]


def unreported(vertrag: Vertrag, entries: Sequence[Eintrag]) -> Iterator[Zeile]:
    """Unsaved rows for what is booked and not reported.

    No row is negative, so what one month has too much is set against the months after it, and what is
    left of it against the latest ones.
    """
    lines = compare(vertrag, [entry for entry in entries if entry.follows_mengenbuch])
    for entry, own in _by_entry(lines).items():
        left, behind = total(line.booked - line.reported for line in own), ZERO
        for line in own:
            behind += line.booked - line.reported
            if round_quantity(missing := min(left, behind)) > 0:
                left, behind = left - missing, behind - missing
                yield labelled(_row_for(entry, line.monat, missing))


def _row_for(entry: Eintrag, month: Month | None, stoffmenge: Decimal) -> Zeile:
    """In the LV's unit, unless that would need rounding."""
    menge = round_quantity(stoffmenge / entry.faktor)
    if menge * entry.faktor == stoffmenge:
        return Zeile(eintrag=entry, monat=month, menge=menge)
    return Zeile(eintrag=entry, monat=month, menge=round_half_up(stoffmenge, PLACES), bezug=Zeile.Bezug.STOFF)
