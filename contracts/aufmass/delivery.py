"""Sets a DA11 or X31 file against the LV and against the files sent before. Nothing is saved here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from contracts.aufmass import export, working
from contracts.aufmass.models import Aufmassblatt, Entscheidung, Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.reb import Entry, RebFile, read_reb
from contracts.aufmass.rechenkern import Kind, Line, LineResult, preview
from contracts.aufmass.working import Total
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag
from contracts.vertrag.oz_field import Positions
from foundation import german
from foundation.errors import Problem, ReadError, Refusal
from foundation.money import ZERO, cents, round_quantity

MOST_PROBLEMS = 50
BARE = "OZ "
"""How the address of a quantity begins that a file gives without a Rechenansatz."""


def _files(vertrag: Vertrag) -> QuerySet[Mengenberechnung]:
    files = vertrag.berechnungen.current().exclude(datei=None)
    return files.exclude(pk__in=files.open().exclude(ersetzt=None)).order_by("datei_id")


def _earlier(vertrag: Vertrag) -> dict[str, Rechenzeile]:
    """The newest line of each address."""
    lines = Rechenzeile.objects.filter(berechnung__in=_files(vertrag)).exclude(art=Kind.TEXT)
    lines = lines.exclude(entscheidung=Entscheidung.BEKANNT).order_by("berechnung__datei_id")
    related = lines.select_related("position", "berechnung", "vorher__position")
    return {line.adresse: line for line in related.defer("position__langtext", "berechnung__bekannt")}


def _checked_values(vertrag: Vertrag) -> dict[str, Decimal]:
    values: dict[str, Decimal] = {}
    for file in _files(vertrag):
        lines = working.engine_lines(working.stored_lines(file))
        results = preview(lines, file.ausgabe, working.known_of(file)).results
        values |= {r.line.address: r.stored for r in results if r.stored is not None}
    return values


def _content(line: Line) -> Line:
    return replace(line, expression="".join(line.expression.split()))


def _line(entry: Entry, result: LineResult, position: Position | None) -> Rechenzeile:
    line = entry.line
    has_value = line.kind != Kind.TEXT and bool(line.expression.strip())
    return Rechenzeile(
        position=position,
        adresse=line.address or ("" if line.kind == Kind.TEXT else f"{BARE}{position and position.oz}"),
        art=line.kind,
        gruppe=line.group,
        text=line.text,
        faktor=line.factor,
        ansatz=line.expression,
        beansprucht=round_quantity(result.value) if has_value and result.value is not None else None,
        unsicher=entry.unsure,
        entscheidung=Entscheidung.OFFEN if has_value else Entscheidung.ANERKANNT,
    )


def _positions(vertrag: Vertrag, file: RebFile) -> dict[str, Position]:
    lv, found = Positions(vertrag), {}
    problems: dict[str, Problem] = {}
    for entry in file.entries:
        oz = entry.line.oz
        if oz and oz not in found:
            try:
                found[oz] = lv.by_oz[lv.index.find(oz)]
            except ValueError as error:
                if entry.line.kind not in (Kind.TEXT, Kind.HELPER):
                    problems.setdefault(oz, Problem(entry.place, str(error)))
    if problems:
        raise ReadError(list(problems.values())[:MOST_PROBLEMS])
    return found


@dataclass(frozen=True)
class Delivery:
    vertrag: Vertrag
    file: RebFile
    lines: list[Rechenzeile]
    """The whole file, since sums and references need the lines that were sent before."""
    known: dict[str, Decimal]
    missing: list[Rechenzeile]

    @cached_property
    def to_check(self) -> list[Rechenzeile]:
        return [line for line in self.lines if line.art != Kind.TEXT and not line.is_void]

    @property
    def changed(self) -> list[Rechenzeile]:
        return [line for line in self.to_check if line.vorher]

    @property
    def repeated(self) -> int:
        return sum(line.is_void for line in self.lines)

    @cached_property
    def totals(self) -> list[Total]:
        """What the new and the changed lines claim."""
        sums: dict[Position, Decimal] = defaultdict(Decimal)
        for line, result in zip(self.lines, self.file.computation.results, strict=True):
            if line.counts and line.position:
                sums[line.position] += result.counted
        return [Total(p, round_quantity(sums[p])) for p in sorted(sums, key=lambda p: p.sort_key)]

    @property
    def betrag(self) -> Decimal:
        return sum((cents(total.menge * (total.position.ep or 0)) for total in self.totals), ZERO)

    def notes(self) -> Iterator[str]:
        yield from self.file.notes
        billable = set(self.vertrag.positionen.billable().values_list("pk", flat=True))
        for total in self.totals:
            position = total.position
            lead = f"OZ {position.oz}"
            if position.pk not in billable:
                yield f"{lead} ist noch nicht abgerufen oder beauftragt. Abrechnen lässt sie sich erst danach."
            if position.abrechnungsart == Abrechnungsart.PAUSCHAL:
                share = f"{german.number(total.menge)} von {german.number(position.menge or 1)}"
                yield f"{lead} ist eine Pauschale: {share} gilt als Fortschritt; über 100 % wird nicht gebucht."
            elif position.abrechnungsart not in Aufmassblatt.ABRECHNUNGSARTEN:
                art = position.get_abrechnungsart_display()
                yield f"{lead} hat die Abrechnungsart „{art}“. Ein Aufmaß ist dafür nur ein Beleg."
        if self.missing:
            some = ", ".join(line.adresse for line in self.missing[:10])
            yield f"Früher eingereichte Zeilen, die hier fehlen, gelten weiter ({len(self.missing)}): {some}."


def _read(vertrag: Vertrag, data: bytes) -> tuple[RebFile, dict[str, Decimal]]:
    """Earlier files are worked out only for a file that does not stand on its own."""
    try:
        return read_reb(data), {}
    except ReadError:
        if not (known := _checked_values(vertrag)):
            raise
    file = read_reb(data, known)
    own = {line.address for line in file.lines}
    return file, {address: value for address, value in known.items() if address not in own}


def _still_cited(old: Rechenzeile, new: Rechenzeile) -> Messung | None:
    """A changed line goes on citing its joint measurement. On a sheet of its own it would count a second time."""
    source = old.quelle
    if source is None or source.is_from_file or old.position != new.position:
        return None
    while newer := source.replaced_by:
        source = newer
    return source


def _stated_both_ways(lines: Iterable[Rechenzeile], missing: Iterable[Rechenzeile]) -> list[Problem]:
    """An X31 may give a position's whole quantity without formulas. That cannot be added to formulas."""

    def is_bare(line: Rechenzeile) -> bool:
        return line.adresse.startswith(BARE)

    sent = {(line.position, is_bare(line)) for line in lines if line.counts}
    standing = (old for old in missing if old.counts or (old.is_void and old.vorher))
    twice = {
        old.position.oz: old for old in standing if old.position and (old.position, not is_bare(old)) in sent
    }
    return [
        Problem(
            f"OZ {oz}",
            "Eine Datei nennt nur die Gesamtmenge, die andere Rechenansätze; die Menge würde doppelt zählen. "
            f"Die Bauüberwachung muss die Zeilen zuerst in {old.berechnung} ablehnen.",
        )
        for oz, old in twice.items()
    ]


def examine(vertrag: Vertrag, data: bytes) -> Delivery:
    file, known = _read(vertrag, data)
    if export.is_own(vertrag, file.title) and vertrag.buchungen.exists():
        raise Refusal(
            "Die Datei ist ein Export aus dem Mengenbuch dieses Vertrags. Ihre Mengen sind gebucht."
        )
    positions, earlier = _positions(vertrag, file), _earlier(vertrag)
    lines, problems = [], []
    for entry, result in zip(file.entries, file.computation.results, strict=True):
        lines.append(line := _line(entry, result, positions.get(entry.line.oz)))
        if line.art == Kind.TEXT or not (old := earlier.pop(line.adresse, None)):
            continue
        line.vorher = old
        if _content(old.claimed()) == _content(line.claimed()) and old.beansprucht == line.beansprucht:
            line.entscheidung = Entscheidung.BEKANNT
        elif not old.berechnung.is_open:
            line.quelle = _still_cited(old, line)
        else:
            cause = (
                f"Die Datei ändert eine Zeile von {old.berechnung} (zuvor „{old.ansatz[:80]}“, jetzt "
                f"„{line.ansatz[:80]}“). Die Bauüberwachung muss diese zuerst bestätigen oder verwerfen."
            )
            problems.append(Problem(f"Adresse {line.adresse}", cause))
    problems += _stated_both_ways(lines, earlier.values())
    if problems:
        raise ReadError(problems[:MOST_PROBLEMS])
    delivery = Delivery(vertrag, file, lines, known, list(earlier.values()))
    if not delivery.to_check:
        raise Refusal("Die Datei enthält nichts Neues: Alle Rechenzeilen wurden schon eingereicht.")
    return delivery
