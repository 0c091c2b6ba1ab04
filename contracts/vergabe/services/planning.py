"""The tender, its LV, its Verzeichnis and its PDFs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from django.db import transaction

from contracts.vergabe import plan, stored_lv
from contracts.vergabe.models import Preisangabe, Stoff, StoffPosition, Vergabe
from contracts.vergabe.rules.basiswert import Quote, check_quotes
from contracts.vergabe.services.common import assign, begin_change
from contracts.vertrag.lv import fit
from contracts.vertrag.lv.model import Art, Lv
from contracts.vertrag.lv.notes import is_prices_only, naming
from contracts.vertrag.lv.oz import OzIndex
from contracts.vertrag.services.lv import fingerprint
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import next_version
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.errors import Refusal
from foundation.journal import services as journal

Rows = Sequence[Mapping[str, Any]]

PDF_JOB = "vergabe.pdf"
PAPERS = {"verzeichnis": "Verzeichnis für Stoffpreisgleitklausel", "vermerk": "Anlage zum Vergabevermerk"}
_DATES = ("versand", "angebotsfrist", "eroeffnung", "fertigstellung")


def _save(vergabe: Vergabe, fields: dict[str, Any]) -> None:
    assign(vergabe, fields)
    for earlier, later in pairwise(_DATES):
        if getattr(vergabe, later) < getattr(vergabe, earlier):
            label = getattr(Vergabe, earlier).field.verbose_name
            raise Refusal(f"Das Datum liegt vor „{label}“.", field=later)
    if vergabe.klausel == Vergabe.Klausel.FB_376B and (not vergabe.hafen or vergabe.ebv is None):
        raise Refusal(
            "Formblatt 376-B braucht Bunkerhafen und EBV-Beitrag.", field="ebv" if vergabe.hafen else "hafen"
        )
    if (
        Vergabe.objects.filter(behoerde=vergabe.behoerde, nummer=vergabe.nummer)
        .exclude(pk=vergabe.pk)
        .exists()
    ):
        raise Refusal(f"Die Vergabenummer {vergabe.nummer} gibt es schon.", field="nummer")
    vergabe.save()


@transaction.atomic
def create_vergabe(user: User, **fields: Any) -> Vergabe:
    vergabe = Vergabe(behoerde=begin(user, user.behoerde, Role.VERWALTUNG))
    _save(vergabe, fields)
    journal.record(user, vergabe, f"Vergabe {vergabe} angelegt.", **fields)
    return vergabe


@transaction.atomic
def update_vergabe(user: User, vergabe: Vergabe, *, seen: int | None = None, **fields: Any) -> Vergabe:
    journal.lock(vergabe.behoerde.akte)  # for the number
    vergabe = begin_change(user, vergabe)
    next_version(vergabe, seen)
    _save(vergabe, fields)
    journal.record(user, vergabe, "Angaben zur Vergabe geändert.", **fields)
    return vergabe


def check_lv(vergabe: Vergabe, lv: Lv) -> None:
    if is_prices_only(lv):
        raise Refusal("Die Datei enthält nur Preise. Bitte laden Sie sie als Angebot hoch, und hier die X83.")
    fit.refuse(fit.problems(lv))
    if vergabe.angebote.exists():
        raise Refusal("Zu diesem LV sind schon Angebote erfasst. Es lässt sich deshalb nicht mehr ersetzen.")
    used = {*vergabe.stoffpositionen.values_list("oz", flat=True), *vergabe.unwesentlich}
    used |= {oz for choice in vergabe.wahlgruppen for way in choice for oz in way}
    if lost := sorted(used - {position.oz for position in lv.positionen if not position.entfaellt}):
        raise Refusal(
            naming("Im neuen LV fehlen OZ, die im Verzeichnis oder in den Wertungsregeln stehen", lost)
        )


@transaction.atomic
def set_lv(user: User, vergabe: Vergabe, lv: Lv, *, seen: int | None = None) -> Vergabe:
    """Replace the whole LV. Prices in it, such as those of an estimate, never count."""
    vergabe = begin_change(user, vergabe)
    check_lv(vergabe, lv)
    next_version(vergabe, seen)
    vergabe.lv = replace(lv, hinweise=())
    vergabe.stored_lv = stored_lv.dump(vergabe.lv)
    vergabe.save()
    journal.record(user, vergabe, f"LV mit {len(lv.positionen)} Positionen gespeichert.", **fingerprint(lv))
    return vergabe


def oz_index(vergabe: Vergabe) -> OzIndex:
    """The positions that can carry a material."""
    return OzIndex(p.oz for p in vergabe.lv.positionen if not p.entfaellt and p.art is not Art.ZUSCHLAG)


def _positions(vergabe: Vergabe, stoff: Stoff, rows: Rows) -> list[StoffPosition]:
    index, made = oz_index(vergabe), {}
    for values in rows:
        row = StoffPosition(vergabe=vergabe, stoff=stoff)
        assign(row, dict(values))
        try:
            row.oz = index.find(row.oz)
        except ValueError as error:
            raise Refusal(str(error)) from None
        if row.oz in made:
            raise Refusal(f"Die OZ {row.oz} steht in mehreren Zeilen.")
        made[row.oz] = row
    if not made:
        raise Refusal("Bitte nennen Sie mindestens eine OZ, in der der Stoff gleiten soll.")
    return list(made.values())


def _fit_to_klausel(vergabe: Vergabe, stoff: Stoff) -> None:
    if vergabe.klausel != Vergabe.Klausel.FB_376B:
        stoff.treibstoff, stoff.dichte = "", None
        return
    if not stoff.treibstoff:
        raise Refusal("Bitte wählen Sie den Treibstoff.", field="treibstoff")
    if stoff.dichte and stoff.treibstoff != "diesel":
        raise Refusal("Eine Dichte gibt es nur für Diesel.", field="dichte")
    stoff.gp_nummer, stoff.einheit, stoff.zeitpunkt, stoff.betriebsstoff = "", "t", "Verwendung", True


@transaction.atomic
def save_stoff(
    user: User,
    vergabe: Vergabe,
    stoff: Stoff | None = None,
    *,
    positionen: Rows,
    preise: Rows = (),
    seen: int | None = None,
    **fields: Any,
) -> Stoff:
    """`positionen` and `preise` hold the fields of `StoffPosition` and `Preisangabe`. Prices may follow later."""
    vergabe = begin_change(user, vergabe)
    next_version(vergabe, seen)
    row = _own(vergabe, stoff) if stoff else Stoff(vergabe=vergabe)
    assign(row, fields)
    _fit_to_klausel(vergabe, row)
    if vergabe.stoffe.filter(name=row.name).exclude(pk=row.pk).exists():
        raise Refusal(f"„{row.name}“ steht schon im Verzeichnis.", field="name")
    row.save()
    _clear(row)
    StoffPosition.objects.bulk_create(_positions(vergabe, row, positionen))
    quotes = Preisangabe.objects.bulk_create(
        Preisangabe(vergabe=vergabe, stoff=row, **each) for each in preise
    )
    check_quotes([Quote(each.von, each.preis) for each in quotes])
    vergabe.save(update_fields=["version"])
    text = f"„{row}“ im Verzeichnis gespeichert."
    journal.record(user, vergabe, text, positionen=list(positionen), preise=list(preise), **fields)
    return row


def _own(vergabe: Vergabe, stoff: Stoff) -> Stoff:
    row = vergabe.stoffe.filter(pk=stoff.pk).first()
    if row is None:
        raise Refusal("Dieser Stoff steht nicht im Verzeichnis der Vergabe.")
    return row


def _clear(stoff: Stoff) -> None:
    stoff.positionen.all().delete()
    stoff.preise.all().delete()


@transaction.atomic
def remove_stoff(user: User, stoff: Stoff) -> None:
    vergabe = begin_change(user, stoff.vergabe)
    stoff = _own(vergabe, stoff)
    _clear(stoff)
    stoff.delete()
    next_version(vergabe, None)
    vergabe.save(update_fields=["version"])
    journal.record(user, vergabe, f"„{stoff}“ aus dem Verzeichnis entfernt.")


def check_printable(vergabe: Vergabe, paper: str) -> None:
    if paper != "verzeichnis":
        return
    if not vergabe.has_klausel:
        raise Refusal("Ohne Stoffpreisgleitklausel gibt es kein Verzeichnis.")
    if gaps := list(plan.gaps(vergabe, plan.entries(vergabe))):
        raise Refusal(" ".join(gaps))


def state_of(vergabe: Vergabe, paper: str) -> list[int]:
    """Changes whenever that paper would read differently."""
    return [vergabe.version] if paper == "verzeichnis" else [vergabe.version, vergabe.version_wertung]


@transaction.atomic
def request_pdf(user: User, vergabe: Vergabe, paper: str) -> Job:
    """`paper` is a key of PAPERS. Asking twice for the same state makes one PDF."""
    vergabe = begin(user, vergabe, Role.VERWALTUNG)
    check_printable(vergabe, paper)
    params: dict[str, Any] = {"paper": paper, "state": state_of(vergabe, paper)}
    made = (job for job in queue.of(vergabe).exclude(status=Job.Status.FAILED) if job.params == params)
    return next(made, None) or queue.enqueue(user, vergabe, PDF_JOB, PAPERS[paper], internal=True, **params)
