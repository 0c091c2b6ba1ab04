"""Works a Mengenberechnung out: each line's result, and what it would post today."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Value
from django.db.models.fields import CharField
from django.db.models.functions import Cast, Concat

from contracts.aufmass import sources
from contracts.aufmass.models import Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.rechenkern import Kind, Line, LineResult, preview
from contracts.aufmass.rechenkern.evaluation import MAX_RESULT
from contracts.aufmass.rechenkern.lines import SUMS
from contracts.mengen import ledger
from contracts.mengen.models import Buchung, Nachweis
from contracts.vertrag.models import Position
from foundation import german
from foundation.db.rows import digest
from foundation.money import round_quantity


def stored_lines(berechnung: Mengenberechnung) -> list[Rechenzeile]:
    related = ("position", "quelle__blatt", "quelle__zuordnung__position", "vorher__position")
    lines = berechnung.zeilen.select_related(*related).defer("position__langtext")
    return list(lines)


def store(lines: Iterable[Rechenzeile]) -> None:
    fields = [field.name for field in Rechenzeile._meta.concrete_fields if not field.primary_key]
    Rechenzeile.objects.bulk_create(lines, update_conflicts=True, update_fields=fields, unique_fields=["id"])


def posted(vertrag_id: int, sheets: Collection[int] | None = None) -> QuerySet[Rechenzeile]:
    """The lines whose quantity stands in the Mengenbuch: all, or those that draw on these sheets."""
    standing = ledger.standing(Buchung.objects.filter(nachweis__art__in=["aufmassblatt", "sollblatt"]))
    if sheets is None:
        lines = Rechenzeile.objects.filter(berechnung__vertrag=vertrag_id)
        standing = standing.filter(vertrag=vertrag_id)
    else:
        lines = Rechenzeile.objects.filter(quelle__blatt__in=sheets)
        standing = standing.filter(nachweis__in=sheets)
    keyed = lines.alias(booked=Concat(Value("R"), Cast("pk", CharField()), output_field=CharField()))
    return keyed.filter(booked__in=standing.values("zeile"))


def mark_struck(lines: Sequence[Rechenzeile]) -> None:
    """Marks the lines whose measurement has been replaced."""
    sheets = {line.quelle.blatt_id for line in lines if line.quelle}
    valid = set(Messung.objects.filter(blatt__in=sheets).valid().values_list("pk", flat=True))
    for line in lines:
        line.struck = line.quelle_id is not None and line.quelle_id not in valid


def known_of(berechnung: Mengenberechnung) -> dict[str, Decimal]:
    return {address: Decimal(value) for address, value in json.loads(berechnung.bekannt).items()}


def engine_lines(lines: Sequence[Rechenzeile]) -> list[Line]:
    """A struck line becomes text, so that nothing can refer to it. A line with no source stays in its OZ."""
    result: list[Line] = []
    for line in lines:
        made = replace(line.checked(), kind=Kind.TEXT) if line.struck else line.checked()
        result.append(replace(made, oz=result[-1].oz) if result and not made.oz else made)
    return result


def _rounded(value: Decimal | None) -> Decimal | None:
    return None if value is None else round_quantity(value)


def _compute(berechnung: Mengenberechnung, lines: Sequence[Rechenzeile]) -> tuple[LineResult, ...]:
    computation = preview(engine_lines(lines), berechnung.ausgabe, known_of(berechnung))
    faults = {fault.index: fault for fault in computation.faults}
    signed = sources.signed_numbers({line.quelle.blatt_id for line in lines if line.quelle})
    for index, (line, result) in enumerate(zip(lines, computation.results, strict=True)):
        line.ergebnis = _rounded(result.value) if result.line.expression.strip() else None
        line.summe = _rounded(result.stored) if line.art in SUMS else None
        line.menge, line.rest, line.hinweis, line.fremd, line.fault = None, Decimal(0), "", "", ""
        if fault := faults.get(index):
            line.fault = f"Stelle {fault.position}: {fault.cause}" if fault.position else fault.cause
        elif line.summe and abs(line.summe) >= MAX_RESULT:
            line.summe, line.fault = None, "Die Summe ist zu groß."
        source = line.quelle
        if line.struck:
            line.hinweis = "Die Aufmaßzeile ist ersetzt."
        elif source and source.blatt.is_signed and source.prozent is None and not line.is_void:
            line.fremd = sources.foreign(result.line, signed[source.blatt_id])
        elif line.art == Kind.HELPER and berechnung.blatt_id and not berechnung.is_imported:
            line.fremd = sources.foreign(result.line, signed[berechnung.blatt_id])
    return computation.results


def _limit_to_ist(lines: Sequence[Rechenzeile]) -> None:
    """No. 7.3: the lower of Soll and Ist counts. For a deduction, that is the greater one."""
    groups: dict[Messung, list[Rechenzeile]] = defaultdict(list)
    for line in lines:
        if line.menge is not None and line.quelle and line.quelle.ist is not None:
            groups[line.quelle].append(line)
    for source, group in groups.items():
        soll, ist = sum((line.menge or 0 for line in group), Decimal(0)), source.ist or Decimal(0)
        ist = -ist if soll < 0 else ist
        last = group[-1]
        last.menge, last.rest = (last.menge or 0) + min(ist - soll, Decimal(0)), Decimal(0)
        last.hinweis = (
            f"Soll {german.number(soll, 3)}, Ist {german.number(ist, 3)}: Der niedrigere Wert zählt."
        )


def _posted_by_others(
    berechnung: Mengenberechnung, lines: Sequence[Rechenzeile], carries: bool
) -> tuple[dict[int | None, int], dict[int | None, Decimal]]:
    """Which Mengenberechnung posted each measurement of the cited sheets, and each position's remainder."""
    superseded = {line.adresse for line in lines if line.vorher_id and not line.is_void}

    def of_others(rows: QuerySet[Rechenzeile], *names: str) -> list[Any]:
        others = rows.exclude(berechnung__in=[berechnung.pk, berechnung.ersetzt_id or 0])
        found = others.values_list("berechnung__datei", "adresse", *names)
        return [values for datei, adresse, *values in found if not (datei and adresse in superseded)]

    cited = posted(berechnung.vertrag_id, {line.quelle.blatt_id for line in lines if line.quelle})
    carry: dict[int | None, Decimal] = defaultdict(Decimal)
    if carries:
        for position, rest in of_others(posted(berechnung.vertrag_id).exclude(rest=0), "position", "rest"):
            carry[position] += rest
    return dict(of_others(cited, "quelle", "berechnung__nummer")), carry


def work_out(berechnung: Mengenberechnung, lines: Sequence[Rechenzeile]) -> None:
    """Sets the results on the lines and saves nothing.

    A measurement is posted once, by the Mengenberechnung that is confirmed first. Typed lines are rounded
    one by one. Lines of a file (REB-VB 23.003, 2009) and shares of a Pauschale hand their rounding
    remainder on to the next line of the position, so that only the sum is rounded.
    """
    mark_struck(lines)
    results = _compute(berechnung, lines)
    carries = berechnung.is_imported or berechnung.is_pauschal
    taken, carry = _posted_by_others(berechnung, lines, carries)
    for line, result in zip(lines, results, strict=True):
        if not line.counts or result.value is None:
            continue
        kind = Nachweis.kinds()[line.quelle.blatt.art if line.quelle else "aufmassblatt"]
        if line.quelle_id in taken:
            line.hinweis = f"Schon mit Mengenberechnung Nr. {taken[line.quelle_id]} gebucht."
        elif (target := line.target) and target.abrechnungsart not in kind.ABRECHNUNGSARTEN:
            line.hinweis = f"Nur Beleg: Die Abrechnungsart ist „{target.get_abrechnungsart_display()}“."
        elif carries:
            line.menge = round_quantity(result.value + carry[line.position_id])
            line.rest = result.value - line.menge
            carry[line.position_id] += line.rest
        else:
            line.menge = line.ergebnis
    _limit_to_ist(lines)


@dataclass(frozen=True)
class Total:
    position: Position
    menge: Decimal


@dataclass(frozen=True)
class Worked:
    berechnung: Mengenberechnung
    lines: list[Rechenzeile]

    @classmethod
    def of(cls, berechnung: Mengenberechnung) -> "Worked":
        """An open one as of now; a closed one as it was closed."""
        lines = stored_lines(berechnung)
        if berechnung.is_open:
            work_out(berechnung, lines)
        else:
            mark_struck(lines)
        return cls(berechnung, lines)

    @property
    def totals(self) -> list[Total]:
        sums: dict[Position, Decimal] = defaultdict(Decimal)
        for line in self.lines:
            if line.menge is not None and (target := line.target):
                sums[target] += line.menge
        return [Total(position, sums[position]) for position in sorted(sums, key=lambda p: p.sort_key)]

    def content(self) -> dict[str, Any]:
        """All that is confirmed."""
        names = "nr adresse art text faktor ansatz entscheidung korrektur grund ergebnis menge hinweis fremd"
        return {
            "vertrag": self.berechnung.vertrag.nummer,
            "nummer": self.berechnung.nummer,
            "grund": self.berechnung.grund,
            "zeilen": [
                {name: getattr(line, name) for name in names.split()}
                | {"oz": line.position and line.position.oz, "quelle": line.quelle and str(line.quelle)}
                for line in self.lines
            ],
        }

    def content_hash(self) -> str:
        return digest(self.content())
