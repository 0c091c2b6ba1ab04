"""Filling, editing, confirming and correcting a Mengenberechnung (V 450 no. 6)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction

from contracts.aufmass import working
from contracts.aufmass.models import Entscheidung, Mengenberechnung, Messung, Rechenzeile, Zuordnung
from contracts.aufmass.pauschal import Pauschalen
from contracts.aufmass.rechenkern import Kind
from contracts.aufmass.working import Worked
from contracts.mengen import ledger
from contracts.mengen.models import Nachweis, Posting
from contracts.vertrag.models import Position, Vertrag
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import next_number, next_version
from foundation.documents import queue
from foundation.errors import Problem, ReadError, Refusal
from foundation.journal import services as journal
from foundation.workflow import services as workflow

AG, S = Role.BAUUEBERWACHUNG, Mengenberechnung.Status


def start(vertrag: Vertrag, lines: Sequence[Rechenzeile], **fields: Any) -> Mengenberechnung:
    """Number and save a new one. The caller holds the lock."""
    nummer = next_number(vertrag.berechnungen)
    berechnung = Mengenberechnung.objects.create(vertrag=vertrag, nummer=nummer, **fields)
    for nr, line in enumerate(lines, start=1):
        line.pk, line.berechnung, line.nr = None, berechnung, nr
    working.work_out(berechnung, lines)
    Rechenzeile.objects.bulk_create(lines)
    return berechnung


def _from_measurements(blatt: Nachweis) -> Iterator[Rechenzeile]:
    pauschalen = Pauschalen(blatt.vertrag)
    for line in blatt.messungen.select_related("position"):
        if line.prozent is None:
            faktor = Decimal(1) if line.anzahl is None else line.anzahl
            yield Rechenzeile(
                quelle=line, position=line.position, text=line.text, faktor=faktor, ansatz=line.product
            )
            continue
        for position in pauschalen.covered(line):
            share = f"{german.typed(position.menge or Decimal(1))}*{german.typed(line.prozent)}/100"
            text = f"{german.number(line.prozent)} % der Pauschale"
            yield Rechenzeile(quelle=line, position=position, text=text, ansatz=share)


def fill(user: User | None, blatt: Nachweis) -> None:
    lines = list(_from_measurements(blatt))
    for nr, line in enumerate(lines, start=1):
        line.adresse = str(nr)
    berechnung = start(blatt.vertrag, lines, blatt=blatt)
    journal.record(user, berechnung, f"{berechnung} aus {blatt} gefüllt.")


def require_status(berechnung: Mengenberechnung, *states: str) -> None:
    if berechnung.status not in states:
        stand = berechnung.get_status_display()
        raise Refusal(f"{berechnung} hat den Stand „{stand}“. Dieser Schritt ist jetzt nicht möglich.")


def require_files_in_order(berechnung: Mengenberechnung) -> None:
    files = berechnung.vertrag.berechnungen.open()
    if berechnung.is_imported and (earlier := files.filter(datei__lt=berechnung.datei_id).last()):
        raise Refusal(f"Bitte schließen Sie zuerst {earlier} ab. Spätere Dateien bauen auf ihr auf.")


def require_editable(berechnung: Mengenberechnung) -> None:
    require_status(berechnung, S.ENTWURF)
    if berechnung.is_imported or berechnung.is_pauschal:
        raise Refusal(f"Die Ansätze von {berechnung} ergeben sich aus ihrer Quelle und sind nicht änderbar.")


def require_sound(lines: Iterable[Rechenzeile], *, sourced: bool = True) -> None:
    problems = []
    for line in lines:
        place = f"Zeile {line.adresse if line.entscheidung else line.nr}"
        if line.fault:
            problems.append(Problem(place, line.fault))
        elif sourced and line.counts and not (line.quelle and line.quelle.blatt.is_signed):
            problems.append(Problem(place, "Bitte die Zeile des unterzeichneten Blatts angeben."))
    if problems:
        raise ReadError(problems[:50])


def adopt(berechnung: Mengenberechnung, lines: Sequence[Rechenzeile]) -> None:
    """Make typed lines those of this Mengenberechnung and work them out. Each takes its source's OZ."""
    for nr, line in enumerate(lines, start=1):
        if line.quelle and line.quelle.blatt_id != berechnung.blatt_id:
            raise Refusal(f"Zeile {nr}: Die Quelle gehört nicht zu {berechnung.blatt}.")
        line.pk, line.berechnung, line.nr = None, berechnung, nr
        line.position = line.quelle.position if line.quelle else None
    working.work_out(berechnung, lines)


@transaction.atomic
def change_lines(
    user: User, berechnung: Mengenberechnung, version: int | None, lines: Sequence[Rechenzeile]
) -> Mengenberechnung:
    berechnung = begin(user, berechnung, AG)
    require_editable(berechnung)
    next_version(berechnung, version)
    adopt(berechnung, lines)
    require_sound(lines)
    berechnung.zeilen.all().delete()
    Rechenzeile.objects.bulk_create(lines)
    berechnung.save()
    journal.record(user, berechnung, f"{berechnung} bearbeitet.")
    return berechnung


def _by_sheet(lines: Iterable[Rechenzeile]) -> dict[Nachweis, list[Rechenzeile]]:
    groups = defaultdict(list)
    for line in lines:
        if line.quelle:
            groups[line.quelle.blatt].append(line)
    return groups


def _post(user: User, lines: Iterable[Rechenzeile]) -> None:
    for nachweis, group in _by_sheet(lines).items():
        blatt: Any = nachweis.specific
        postings = []
        for line in group:
            if line.menge is not None and line.quelle and (position := line.target):
                text = f"Zeile {line.quelle.nr}, {line.berechnung}" + (f": {line.text}" if line.text else "")
                postings.append(
                    Posting(position, blatt.posting_day, line.menge, line.key, text, blatt.dritter)
                )
        ledger.post(user, blatt, postings)


def take_back(user: User | None, lines: Iterable[Rechenzeile], reason: str) -> None:
    for blatt, group in _by_sheet(lines).items():
        ledger.reverse(user, blatt, reason, [line.key for line in group])


def _take_back_earlier(user: User, berechnung: Mengenberechnung, lines: Sequence[Rechenzeile]) -> None:
    if berechnung.ersetzt:
        take_back(user, working.stored_lines(berechnung.ersetzt), f"berichtigt durch {berechnung}")
    if not berechnung.is_imported:
        return
    files = berechnung.vertrag.berechnungen.filter(datei__lt=berechnung.datei_id)
    changed = [line.adresse for line in lines if line.vorher_id and not line.is_void]
    former = working.posted(berechnung.vertrag_id).filter(berechnung__in=files, adresse__in=changed)
    take_back(user, former.select_related("quelle__blatt"), f"geändert durch {berechnung}")


@transaction.atomic
def confirm(user: User, berechnung: Mengenberechnung, seen: str) -> Mengenberechnung:
    """Freeze and post. `seen` is the hash of the `Worked` that the user was shown."""
    berechnung = begin(user, berechnung, AG)
    require_status(berechnung, S.ENTWURF)
    require_files_in_order(berechnung)
    worked = Worked.of(berechnung)
    workflow.require_unchanged(seen, worked.content_hash())
    require_sound(worked.lines)
    working.store(worked.lines)
    berechnung.status = S.BESTAETIGT
    berechnung.save()
    workflow.note(user, berechnung, "confirm", "geprüft und bestätigt", role=AG, content_hash=seen)
    _take_back_earlier(user, berechnung, worked.lines)
    _post(user, worked.lines)
    queue.enqueue(user, berechnung, "berechnung.pdf", f"{berechnung} als gesiegeltes PDF")
    return berechnung


def open_correction(user: User | None, old: Mengenberechnung, reason: str) -> Mengenberechnung:
    same = {name: getattr(old, name) for name in ("blatt", "datei", "monat", "ort", "ausgabe", "bekannt")}
    status = S.PRUEFUNG if old.is_imported else S.ENTWURF
    lines = working.stored_lines(old)
    if old.is_imported:
        _pass_over_later_changes(old, lines)
    new = start(old.vertrag, lines, ersetzt=old, grund=reason, status=status, **same)
    journal.record(user, new, f"{new} als Berichtigung von {old} angelegt. Grund: {reason}")
    return new


def _pass_over_later_changes(old: Mengenberechnung, lines: Sequence[Rechenzeile]) -> None:
    """A line that a later file has changed belongs to that file now."""
    later = old.vertrag.berechnungen.current().exclude(datei=None).filter(datei__gt=old.datei_id)
    accepted = [Entscheidung.ANERKANNT, Entscheidung.KORRIGIERT]
    changes = Rechenzeile.objects.filter(berechnung__in=later, entscheidung__in=accepted)
    newest = {line.adresse: line for line in changes.exclude(art=Kind.TEXT)}
    for line in lines:
        if line.adresse in newest:
            line.entscheidung, line.vorher, line.quelle = Entscheidung.BEKANNT, newest[line.adresse], None


@transaction.atomic
def correct(user: User, berechnung: Mengenberechnung, reason: str) -> Mengenberechnung:
    """Start a copy. Confirming it reverses all that the old one posted."""
    old = begin(user, berechnung, AG)
    require_status(old, S.BESTAETIGT)
    workflow.require_reason(reason)
    if other := old.ersatz.exclude(status=S.VERWORFEN).first():
        raise Refusal(f"{old} wird schon durch {other} berichtigt.")
    if later := old.is_imported and old.vertrag.berechnungen.open().filter(datei__gt=old.datei_id).last():
        raise Refusal(f"Bitte schließen Sie zuerst {later} ab. Sie baut auf dieser Datei auf.")
    if old.blatt and (newer := old.blatt.replaced_by):
        raise Refusal(f"{old.blatt} ist durch {newer} ersetzt; seine Mengen sind schon storniert.")
    return open_correction(user, old, reason)


def close_unconfirmed(user: User | None, berechnung: Mengenberechnung, reason: str) -> None:
    berechnung.status = S.VERWORFEN
    berechnung.save()
    workflow.note(user, berechnung, "discard", "verworfen", role=AG if user else "", reason=reason)


def may_discard(berechnung: Mengenberechnung) -> bool:
    """The first Mengenberechnung of a signed sheet stays until it is confirmed or the sheet is replaced."""
    return berechnung.is_open and (berechnung.ersetzt_id is not None or berechnung.blatt_id is None)


def _awaiting_correction(old: Mengenberechnung | None) -> list[str]:
    """The numbers of its lines that were reversed only because they build on a replaced one."""
    if old is None or old.is_imported:
        return []
    valid = old.zeilen.filter(menge__isnull=False, quelle__in=Messung.objects.in_force())
    taken_back = old.vertrag.buchungen.filter(nachweis=old.blatt).exclude(storno=None)
    reversed_keys = set(taken_back.values_list("zeile", flat=True))
    return [str(line.nr) for line in valid if line.key in reversed_keys]


@transaction.atomic
def discard(user: User, berechnung: Mengenberechnung, reason: str) -> Mengenberechnung:
    berechnung = begin(user, berechnung, AG)
    workflow.require_reason(reason)
    if not may_discard(berechnung) or berechnung.status == S.WARTET:
        raise Refusal(f"{berechnung} lässt sich nicht verwerfen. Ersetzen oder verwerfen Sie ihr Blatt.")
    if missing := _awaiting_correction(berechnung.ersetzt):
        raise Refusal(
            f"Ohne diese Berichtigung fehlt Zeile {', '.join(missing)} im Mengenbuch: Ihre Grundlage wurde "
            "ersetzt. Bitte bearbeiten und bestätigen Sie die Berichtigung."
        )
    close_unconfirmed(user, berechnung, reason)
    return berechnung


@transaction.atomic
def assign(user: User, messung: Messung, position: Position) -> None:
    """No. 6.2: work without an OZ is posted once an ordered Nachtrag covers it."""
    blatt = begin(user, messung.blatt, AG)
    unassigned = blatt.messungen.in_force().filter(position=None, prozent=None, zuordnung=None)
    if not unassigned.filter(pk=messung.pk).exists():
        raise Refusal(f"{messung} ist keine gültige, unterzeichnete Zeile ohne OZ.")
    ordered = blatt.vertrag.positionen.billable().exclude(nachtrag=None).filter(pk=position.pk).first()
    if ordered is None:
        raise Refusal(f"Die OZ {position.oz} gehört zu keinem beauftragten Nachtrag.", field="position")
    if ordered.abrechnungsart not in blatt.specific.ABRECHNUNGSARTEN:
        art = ordered.get_abrechnungsart_display()
        raise Refusal(f"Die OZ {position.oz} hat die Abrechnungsart „{art}“.", field="position")
    Zuordnung.objects.create(messung_id=messung.pk, position=ordered)
    journal.record(user, blatt, f"{messung} der OZ {ordered.oz} ({ordered.nachtrag}) zugeordnet.")
    confirmed = blatt.vertrag.berechnungen.current().filter(status=S.BESTAETIGT)
    _post(user, Rechenzeile.objects.filter(quelle=messung, berechnung__in=confirmed))
