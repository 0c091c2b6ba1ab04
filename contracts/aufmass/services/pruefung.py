"""Taking quantities from a file, and checking them line by line (V 450 nos. 1.3 and 6.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from contracts.aufmass import working
from contracts.aufmass.delivery import examine
from contracts.aufmass.models import Aufmassblatt, Entscheidung, Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.rechenkern import Kind
from contracts.aufmass.services.berechnung import (
    AG,
    S,
    require_files_in_order,
    require_sound,
    require_status,
    start,
)
from contracts.aufmass.services.blatt import create_blatt
from contracts.mengen.services import PARTIES
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.db.rows import canonical, next_version
from foundation.documents.models import Document
from foundation.errors import Problem, ReadError, Refusal
from foundation.journal import services as journal
from foundation.money import round_quantity
from foundation.months import Month
from foundation.workflow import services as workflow

E = Entscheidung
DECISIONS = (E.OFFEN, E.ANERKANNT, E.KORRIGIERT, E.ABGELEHNT)


@transaction.atomic
def receive(
    user: User, vertrag: Vertrag, document: Document, data: bytes, monat: Month, ort: str
) -> Mengenberechnung:
    vertrag = begin(user, vertrag, *PARTIES)
    if monat > Month.of(timezone.localdate()):
        raise Refusal(f"Der Monat {monat} liegt in der Zukunft.", field="monat")
    if not ort.strip():
        raise Refusal("Bitte geben Sie den Ort an.", field="ort")
    delivery = examine(vertrag, data)
    head = {
        "monat": monat,
        "ort": ort,
        "ausgabe": delivery.file.edition,
        "bekannt": canonical(delivery.known),
    }
    berechnung = start(vertrag, delivery.lines, datei=document, status=S.PRUEFUNG, **head)
    role, done = (
        (PARTIES[1], "eingereicht") if user.is_contractor else (AG, "für den Auftragnehmer eingelesen")
    )
    workflow.note(user, berechnung, "receive", done, role=role)
    return berechnung


@dataclass(frozen=True)
class Decision:
    entscheidung: str
    korrektur: str = ""
    """The right Rechenansatz, with its factor."""
    grund: str = ""
    quelle: Messung | None = None
    """The signed line that proves it. Without one, it goes on a new sheet."""


def is_checkable(line: Rechenzeile) -> bool:
    return line.beansprucht is not None and line.entscheidung != E.BEKANNT


def require_checkable(berechnung: Mengenberechnung) -> None:
    if not berechnung.is_imported:
        raise Refusal(f"{berechnung} stammt nicht aus einer Datei.")
    require_status(berechnung, S.PRUEFUNG, S.ENTWURF)


def _fault(line: Rechenzeile, decision: Decision, vertrag_id: int) -> str:
    if decision.entscheidung not in DECISIONS or not is_checkable(line):
        return "Über diese Zeile lässt sich so nicht entscheiden."
    if bool(decision.korrektur.strip()) != (decision.entscheidung == E.KORRIGIERT):
        return "Zu „korrigiert“ gehört der richtige Ansatz, und nur dazu."
    if decision.entscheidung in (E.KORRIGIERT, E.ABGELEHNT) and not decision.grund.strip():
        return "Bitte geben Sie den Grund an."
    rejects_change = line.vorher_id and decision.entscheidung == E.ABGELEHNT
    if rejects_change and line.quelle and line.quelle.ersetzt_id and line.quelle.is_from_file:
        return f"{line.quelle} hat die frühere Zeile schon ersetzt. Bitte korrigieren statt ablehnen."
    source = decision.quelle
    if source is None or source.pk == line.quelle_id:
        return ""
    usable = Messung.objects.in_force().filter(blatt__vertrag=vertrag_id, prozent=None)
    if not usable.filter(pk=source.pk).exists():
        return f"{source} ist keine gültige, unterzeichnete Messung dieses Vertrags."
    return f"{source} gehört zu einer anderen OZ." if line.counts and source.target != line.position else ""


def _open(user: User, berechnung: Mengenberechnung, version: int | None) -> Mengenberechnung:
    berechnung = begin(user, berechnung, AG)
    require_checkable(berechnung)
    next_version(berechnung, version)
    return berechnung


def _save(berechnung: Mengenberechnung, lines: Sequence[Rechenzeile], status: str) -> None:
    working.work_out(berechnung, lines)
    require_sound(lines, sourced=False)
    working.store(lines)
    berechnung.status = status
    berechnung.save()


@transaction.atomic
def decide(
    user: User, berechnung: Mengenberechnung, version: int | None, decisions: Mapping[int, Decision]
) -> Mengenberechnung:
    """`decisions` are by the number of the line."""
    berechnung = _open(user, berechnung, version)
    lines, problems = working.stored_lines(berechnung), []
    for line in lines:
        if not (decision := decisions.get(line.nr)):
            continue
        if fault := _fault(line, decision, berechnung.vertrag_id):
            problems.append(Problem(f"Zeile {line.adresse}", fault))
        for name, value in vars(decision).items():
            setattr(line, name, value)
    if problems:
        raise ReadError(problems)
    _save(berechnung, lines, S.PRUEFUNG)
    made = {nr: [d.entscheidung, d.korrektur, d.grund] for nr, d in decisions.items()}
    journal.record(user, berechnung, f"{berechnung}: Zeilen geprüft.", entscheidungen=made)
    return berechnung


def _measurement(line: Rechenzeile, earlier: Mapping[str, Messung | None]) -> Messung:
    checked = line.checked()
    anzahl, ansatz = checked.factor, checked.expression
    if anzahl != round_quantity(anzahl):
        anzahl, ansatz = Decimal(1), f"{german.typed(anzahl)}*({ansatz})"
    label = "" if line.art in (Kind.NORMAL, Kind.STORED) else Kind(line.art).label
    return Messung(
        position=line.position,
        text=" ".join(filter(None, [line.adresse, label, line.text])),
        anzahl=None if anzahl == 1 else anzahl,
        ansatz=ansatz,
        ersetzt=earlier.get(line.adresse),
    )


def _draft_sheet(user: User, berechnung: Mengenberechnung, lines: Sequence[Rechenzeile]) -> None:
    """The sheet holds the checked measurements and no result. A changed line replaces its earlier one."""
    generated = Messung.objects.in_force().filter(
        blatt__vertrag=berechnung.vertrag, blatt__aufmassblatt__aus_datei=True
    )
    cited = Rechenzeile.objects.filter(quelle__in=generated, berechnung__datei__lt=berechnung.datei_id)
    earlier = {line.adresse: line.quelle for line in cited.select_related("quelle__blatt")}
    messungen = [_measurement(line, earlier) for line in lines]
    draft = Aufmassblatt(
        datum=timezone.localdate(),
        monat=berechnung.monat,
        ort=berechnung.ort,
        aus_datei=True,
        bemerkung=f"Geprüfte Maße aus der Datei „{berechnung.datei}“ ({berechnung}).",
    )
    berechnung.blatt = create_blatt(user, berechnung.vertrag, draft, messungen)
    for line, messung in zip(lines, messungen, strict=True):
        line.quelle = messung


@transaction.atomic
def finish(user: User, berechnung: Mengenberechnung, version: int | None) -> Mengenberechnung:
    """Accept the lines that are still open. Those that cite no signed line yield a sheet to sign."""
    berechnung = _open(user, berechnung, version)
    require_files_in_order(berechnung)
    lines = working.stored_lines(berechnung)
    for line in lines:
        if line.entscheidung == E.OFFEN:
            line.entscheidung = E.ANERKANNT
    unproven = [line for line in lines if line.art != Kind.TEXT and not line.is_void and not line.quelle]
    needs_sheet = any(line.counts for line in unproven)
    if needs_sheet:
        _draft_sheet(user, berechnung, unproven)
    _save(berechnung, lines, S.WARTET if needs_sheet else S.ENTWURF)
    workflow.note(user, berechnung, "check", "Prüfung der Zeilen abgeschlossen", role=AG)
    return berechnung
