"""Entering a sheet, receiving it on paper and objecting to it. Signing is that of every record."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from contracts.mengen import services as records
from contracts.stundenlohn import clock
from contracts.stundenlohn.checks import check_sheet
from contracts.stundenlohn.models import Einwendung, Stundenlohnzettel, Stundenzeile
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.documents import store
from foundation.errors import Problem, ReadError, Refusal
from foundation.journal import services as journal
from foundation.money import round_quantity
from foundation.workflow import services as workflow
from foundation.workflow.table import Step

S = Stundenlohnzettel.Status
RECEIVE = Step(
    S.ENTWURF,
    "receive",
    records.AG,
    S.WARTET_AG,
    "Eingang des Papiers erfassen",
    "Eingang erfasst, Unterschrift des Auftragnehmers auf Papier",
)


def _set_lines(zettel: Stundenlohnzettel, lines: Sequence[Stundenzeile]) -> None:
    for nr, line in enumerate(lines, start=1):
        line.pk, line.zettel, line.nr, line.einheit = None, zettel, nr, line.position.einheit
    check_sheet(zettel, lines)
    zettel.zeilen.all().delete()
    Stundenzeile.objects.bulk_create(lines)


@transaction.atomic
def create_zettel(
    user: User, vertrag: Vertrag, draft: Stundenlohnzettel, lines: Sequence[Stundenzeile]
) -> Stundenlohnzettel:
    zettel = records.create(user, vertrag, draft)
    _set_lines(zettel, lines)
    return zettel


@transaction.atomic
def change_zettel(
    user: User,
    zettel: Stundenlohnzettel,
    version: int | None,
    lines: Sequence[Stundenzeile],
    **fields: object,
) -> Stundenlohnzettel:
    zettel = records.change(user, zettel, version, **fields)
    _set_lines(zettel, lines)
    return zettel


@transaction.atomic
def receive_paper(
    user: User,
    zettel: Stundenlohnzettel,
    seen: str,
    eingang: date,
    name: str,
    scan: bytes,
    *,
    rueckgabe: date | None = None,
) -> Stundenlohnzettel:
    """The period runs from `eingang`, unless a copy went back in time on `rueckgabe` (V 450 no. 5.3)."""
    zettel = begin(user, zettel, records.AG)
    records.require_own_draft(user, zettel)
    workflow.require_unchanged(seen, zettel.content_hash())
    zettel.check_complete()
    if zettel.eingang and eingang > zettel.eingang:
        raise Refusal(
            f"Das Papier ging schon am {german.day(zettel.eingang)} ein; die Frist läuft von diesem Tag an. Hat "
            "der Auftragnehmer ein neues eingereicht, verwerfen Sie diesen Entwurf und erfassen Sie das neue.",
            field="eingang",
        )
    for field, day, earliest in (("eingang", eingang, zettel.datum), ("rueckgabe", rueckgabe, eingang)):
        if day and not earliest <= day <= timezone.localdate():
            raise Refusal(f"Der Tag muss zwischen dem {german.day(earliest)} und heute liegen.", field=field)
    store.require_scan(scan)
    document = store.save(user, zettel, name, scan, "scan")
    zettel.eingang, zettel.rueckgabe = eingang, rueckgabe
    zettel.save()
    text = f"{zettel}: Scan „{document.name}“ beigefügt, Eingang am {german.day(eingang)}."
    journal.record(user, zettel, text, sha256=document.sha256, rueckgabe=rueckgabe)
    workflow.take(user, zettel, RECEIVE, content_hash=zettel.content_hash())
    return clock.tick(zettel)


def require_objectable(zettel: Stundenlohnzettel) -> None:
    zettel.check_open()
    if zettel.status != S.WARTET_AG:
        raise Refusal(
            f"{zettel} hat den Stand „{zettel.get_status_display()}“. Einwendungen sind nur möglich, solange "
            "er auf die Bauüberwachung wartet."
        )


@transaction.atomic
def object_to(
    user: User, zettel: Stundenlohnzettel, seen: str, objections: Mapping[int, tuple[Decimal, str]]
) -> Stundenlohnzettel:
    """Note the accepted quantity and the reason against each line number (V 450 no. 5.2)."""
    zettel = begin(user, zettel, records.AG)
    require_objectable(zettel)
    workflow.require_unchanged(seen, zettel.content_hash())
    if not objections:
        raise Refusal("Bitte tragen Sie bei mindestens einer Zeile die anerkannte Menge und den Grund ein.")
    lines, problems = {line.nr: line for line in zettel.lines}, []
    for nr, (anerkannt, grund) in objections.items():
        if nr not in lines:
            problems.append(Problem(f"Zeile {nr}", "Diese Zeile gibt es nicht."))
        elif not 0 <= anerkannt <= lines[nr].menge or anerkannt != round_quantity(anerkannt):
            cause = f"Anerkennen lassen sich 0 bis {german.number(lines[nr].menge)} {lines[nr].einheit}."
            problems.append(Problem(f"Zeile {nr}", cause))
        if not grund.strip():
            problems.append(Problem(f"Zeile {nr}", "Der Grund fehlt."))
    if problems:
        raise ReadError(problems)
    for nr, (anerkannt, grund) in sorted(objections.items()):
        Einwendung.objects.create(
            zettel=zettel,
            durchgang=zettel.durchgang,
            nr=nr,
            anerkannt=anerkannt,
            grund=grund,
            person=user.name,
        )
        line = lines[nr]
        amounts = f"{german.number(anerkannt)} von {german.number(line.menge)} {line.einheit}"
        text = f"{zettel}: Einwendung zu Zeile {nr} ({line.bezeichnung}), anerkannt {amounts}. Grund: {grund}"
        journal.record(user, zettel, text, nr=nr, anerkannt=anerkannt)
    return zettel
