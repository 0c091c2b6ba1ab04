"""What a Stundenlohnzettel must state (V 450 no. 5.1)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from contracts.stundenlohn.models import IN_HOURS, Art, Stundenlohnzettel, Stundenzeile
from foundation.errors import Problem, ReadError, Refusal
from foundation.money import round_quantity
from foundation.units import same_unit

MOST = Decimal(10**7)

_MERKMAL: dict[str, str] = {
    Art.ARBEIT: "Die Berufs-, Lohn- oder Gehaltsgruppe fehlt.",
    Art.GERAET: "Die Kenngröße des Geräts fehlt, etwa 20 t oder 90 kW.",
}


def _faults(line: Stundenzeile) -> Iterator[str]:
    oz, unit = line.position.oz, line.position.einheit
    if line.art not in Art.values:
        yield "Die Art der Zeile ist unbekannt."
    if not line.bezeichnung.strip():
        yield "Der Name oder die Bezeichnung fehlt."
    if line.art in _MERKMAL and not line.merkmal.strip():
        yield _MERKMAL[line.art]
    if not 0 < line.menge < MOST or line.menge != round_quantity(line.menge):
        yield "Die Menge muss über 0 und unter 10.000.000 liegen, mit höchstens drei Nachkommastellen."
    if line.art in IN_HOURS and not same_unit(unit, "h"):
        yield f"Arbeitskräfte und Geräte zählen in Stunden, die OZ {oz} hat aber die Einheit „{unit}“."
    if not same_unit(line.einheit, unit):
        yield f"Die Einheit der OZ {oz} ist jetzt „{unit}“. Bitte die Menge im Entwurf prüfen und neu speichern."


def check_sheet(zettel: Stundenlohnzettel, lines: Sequence[Stundenzeile]) -> None:
    if not zettel.ort.strip():
        raise Refusal("Bitte geben Sie die Baustelle und den Ort an.", field="ort")
    if not zettel.leistung.strip():
        raise Refusal("Bitte geben Sie die Art der Leistung an.", field="leistung")
    if not lines:
        raise Refusal("Bitte tragen Sie mindestens eine Zeile ein.")
    named = zettel.vertrag.positionen.recordable().filter(pk__in={line.position_id for line in lines})
    recordable, problems = set(named.values_list("pk", flat=True)), []
    for line in lines:
        foreign = [f"Die OZ {line.position.oz} lässt sich in diesem Vertrag nicht verwenden."]
        faults = _faults(line) if line.position_id in recordable else foreign
        problems += [Problem(f"Zeile {line.nr}", fault) for fault in faults]
    if problems:
        raise ReadError(problems)
