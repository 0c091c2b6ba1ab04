"""Submitting, accepting, returning and correcting Monatsmeldungen."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils import timezone

from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from billing.gleitung.rows import Verzeichnis, labelled
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import insert, next_number
from foundation.documents import mail, queue, store
from foundation.documents.models import Document
from foundation.documents.store import File
from foundation.errors import Problem, ReadError, Refusal
from foundation.months import Month
from foundation.workflow import services as workflow
from foundation.workflow.table import Step, Workflow

AG, AN = Role.BAUUEBERWACHUNG, Role.AUFTRAGNEHMER
PARTIES = (AG, AN)
S, Herkunft = Monatsmeldung.Status, Monatsmeldung.Herkunft
PDF_JOB = "meldung.pdf"
PDF_ROLES = (*PARTIES, Role.RECHNUNGSPRUEFUNG)

WORKFLOW = Workflow(
    Step(S.ENTWURF, "submit", AN, S.EINGEREICHT, "Einreichen", "eingereicht"),
    Step(S.ENTWURF, "submit", AG, S.EINGEREICHT, "Erfassen", "erfasst"),
    Step(S.EINGEREICHT, "accept", AG, S.ANGENOMMEN, "Annehmen", "angenommen"),
    Step(S.EINGEREICHT, "return", AG, S.ZURUECKGEGEBEN, "Zurückgeben", "zurückgegeben"),
    Step(S.EINGEREICHT, "return", AN, S.ZURUECKGEGEBEN, "Zurückziehen", "zurückgezogen"),
)


@dataclass(frozen=True)
class Cover:
    """What comes with the rows. Staff give either `eingang` and `scan`, or their reason as `bemerkung`."""

    bemerkung: str = ""
    eingang: date | None = None
    scan: File | None = None
    anlagen: Sequence[File] = ()
    datei: Document | None = None
    """The uploaded file that the rows were read from."""


def _herkunft(user: User, cover: Cover, first: Month) -> str:
    if user.is_contractor:
        return Herkunft.AUFTRAGNEHMER
    if not (cover.eingang or cover.scan):
        if not cover.bemerkung.strip():
            raise Refusal("Bitte nennen Sie den Grund für Ihre eigene Feststellung.", field="bemerkung")
        return Herkunft.AUFTRAGGEBER
    if not (cover.eingang and first.first_day <= cover.eingang <= timezone.localdate()):
        raise Refusal(f"Der Eingang muss zwischen {first} und heute liegen.", field="eingang")
    if not cover.scan:
        raise Refusal("Bitte fügen Sie den Scan der unterschriebenen Meldung bei.", field="scan")
    return Herkunft.PAPIER


def _check_rows(verzeichnis: Verzeichnis, rows: Sequence[Zeile]) -> None:
    entries, problems = {entry.pk: entry for entry in verzeichnis.entries}, []
    for nr, row in enumerate(rows, 1):
        if row.eintrag_id not in entries or row.bezug not in Zeile.Bezug.values:
            problems.append(Problem(f"Zeile {nr}", "Die Zeile passt zu keinem Eintrag des Verzeichnisses."))
            continue
        row.eintrag = entries[row.eintrag_id]
        problems += [Problem(f"Zeile {nr}", cause) for _, cause in verzeichnis.faults(labelled(row))]
    if problems:
        raise ReadError(problems[:100])


def _check_replacements(user: User, vertrag: Vertrag, rows: Sequence[Zeile]) -> None:
    """Only staff decide on delay, so a contractor's correction keeps the Soll-Monat of its row."""
    wanted = {row.ersetzt_id for row in rows if row.ersetzt_id}
    free = Zeile.objects.filter(vertrag=vertrag).standing().exclude(ersatz__meldung__status__in=LIVE)
    old = free.in_bulk(wanted)
    if wanted - old.keys():
        raise Refusal(
            "Berichtigen lässt sich nur eine angenommene Zeile, zu der noch keine Berichtigung vorliegt."
        )
    for row in rows:
        before = old[row.ersetzt_id] if row.ersetzt_id else None
        row.rang = before.rang if before else 0
        if user.is_contractor:
            row.soll_monat = before.soll_monat if before else None


def _refuse_resending(vertrag: Vertrag, rows: Sequence[Zeile]) -> None:
    """A double click or a reload sends a form twice. An upload is confirmed only once anyway."""
    last = vertrag.meldungen.first()
    stated = [tuple(getattr(row, name) for name in Zeile.STATED) for row in rows]
    if last and last.status == S.EINGEREICHT and list(last.zeilen.values_list(*Zeile.STATED)) == stated:
        raise Refusal(f"Dieselben Zeilen warten schon als {last} auf die Annahme.")


def _tell(user: User, meldung: Monatsmeldung, news: str) -> None:
    people = meldung.vertrag.people(AG if user.is_contractor else AN)
    text = f"Vertrag {meldung.vertrag}\n{meldung} ({meldung.zeitraum}) {news}."
    mail.send(meldung, people, f"{meldung} {news}", text, link=meldung.get_absolute_url())


def _open(
    user: User, vertrag: Vertrag, art: str, months: Sequence[Month], rows: Sequence[Zeile], cover: Cover
) -> Monatsmeldung:
    herkunft = _herkunft(user, cover, min(months))
    meldung = Monatsmeldung.objects.create(
        vertrag=vertrag,
        nummer=next_number(vertrag.meldungen),
        art=art,
        herkunft=herkunft,
        von=min(months),
        monat=max(months),
        eingang=cover.eingang if cover.eingang and herkunft == Herkunft.PAPIER else timezone.localdate(),
        bemerkung=cover.bemerkung.strip(),
        datei=cover.datei,
    )
    for nr, row in enumerate(rows, 1):
        row.vertrag_id, row.meldung_id, row.nr = vertrag.pk, meldung.pk, nr
        row.rang = row.rang or meldung.nummer * Zeile.RANKS_A_MELDUNG + nr
    insert(rows)
    for row, pk in zip(rows, meldung.zeilen.order_by("nr").values_list("pk", flat=True), strict=True):
        row.pk, row._state.adding = pk, False
    if cover.scan:
        store.require_scan(cover.scan[1])
        store.attach(user, meldung, cover.scan, "scan", "Scan")
    for file in cover.anlagen:
        store.attach(user, meldung, file, "anlage")
    workflow.take(user, meldung, WORKFLOW.step(user, meldung, "submit"))
    if user.is_contractor:
        _tell(user, meldung, "wartet auf Ihre Prüfung")
    return meldung


@transaction.atomic
def submit(user: User, vertrag: Vertrag, rows: Sequence[Zeile], cover: Cover | None = None) -> Monatsmeldung:
    """`rows` are unsaved. Those that name a row in `ersetzt` together take its place once accepted."""
    vertrag = begin(user, vertrag, *PARTIES)
    verzeichnis = Verzeichnis(vertrag)
    if not rows:
        raise Refusal(
            "Bitte mindestens eine Zeile angeben. Für einen Monat ohne Mengen gibt es die Fehlanzeige."
        )
    _check_replacements(user, vertrag, rows)
    _check_rows(verzeichnis, rows)
    cover = cover or Cover()
    if cover.datei is None:
        _refuse_resending(vertrag, rows)
    corrects = any(row.ersetzt_id for row in rows)
    art = Monatsmeldung.Art.BERICHTIGUNG if corrects else Monatsmeldung.Art.MELDUNG
    return _open(user, vertrag, art, [row.monat for row in rows], rows, cover)


@transaction.atomic
def submit_nil(user: User, vertrag: Vertrag, monat: Month, cover: Cover | None = None) -> Monatsmeldung:
    """Report that no listed material was delivered, built in or used in that month."""
    vertrag = begin(user, vertrag, *PARTIES)
    if cause := Verzeichnis(vertrag).month_fault(monat):
        raise Refusal(cause, field="monat")
    nil = vertrag.meldungen.filter(art=Monatsmeldung.Art.FEHLANZEIGE, monat=monat, status__in=LIVE)
    if nil.exists() or Zeile.objects.filter(vertrag=vertrag, monat=monat, menge__gt=0).live().exists():
        raise Refusal(f"Für {monat} liegt schon eine Meldung vor.", field="monat")
    return _open(user, vertrag, Monatsmeldung.Art.FEHLANZEIGE, [monat], [], cover or Cover())


@transaction.atomic
def state_delay(
    user: User, meldung: Monatsmeldung, soll_monat: Month, reason: str, oz: str = ""
) -> Monatsmeldung:
    """Correct the Meldung's later rows to the month in which they were due (Richtlinie 225 no. 5.3)."""
    meldung = begin(user, meldung, AG)
    workflow.require_reason(reason)
    late = meldung.zeilen.standing().filter(monat__gt=soll_monat).select_related("eintrag")
    rows = [row.copy(soll_monat=soll_monat, ersetzt=row) for row in (late.filter(oz=oz) if oz else late)]
    if not rows:
        raise Refusal(f"Keine gültige Zeile dieser Auswahl liegt nach {soll_monat}.", field="soll_monat")
    return submit(user, meldung.vertrag, rows, Cover(bemerkung=reason))


def steps_for(user: User, meldung: Monatsmeldung) -> list[Step]:
    """The contractor cannot withdraw what the authority found."""
    foreign = user.is_contractor and meldung.herkunft == Herkunft.AUFTRAGGEBER
    return [] if foreign else WORKFLOW.open_to(user, meldung)


def returning_step(user: User, meldung: Monatsmeldung) -> Step:
    step = WORKFLOW.step(user, meldung, "return")
    if step not in steps_for(user, meldung):
        raise Refusal(f"{meldung} ist eine Feststellung des Auftraggebers.")
    return step


@transaction.atomic
def accept(user: User, meldung: Monatsmeldung, seen: str) -> Monatsmeldung:
    """`seen` is the hash of the content that the signer was shown."""
    meldung = begin(user, meldung, AG)
    step = WORKFLOW.step(user, meldung, "accept")
    workflow.require_unchanged(seen, meldung.content_hash())
    workflow.take(user, meldung, step, content_hash=seen)
    request_pdf(user, meldung)
    if meldung.herkunft == Herkunft.AUFTRAGGEBER:
        _tell(user, meldung, "wurde vom Auftraggeber festgestellt")
    return meldung


@transaction.atomic
def send_back(user: User, meldung: Monatsmeldung, reason: str) -> Monatsmeldung:
    """A returned Meldung stays on file and counts for nothing."""
    meldung = begin(user, meldung, *PARTIES)
    step = returning_step(user, meldung)
    workflow.require_reason(reason)
    workflow.take(user, meldung, step, reason=reason)
    if meldung.herkunft != Herkunft.AUFTRAGGEBER:
        _tell(user, meldung, f"wurde {step.done}")
    return meldung


@transaction.atomic
def attach(user: User, meldung: Monatsmeldung, files: Sequence[File]) -> None:
    """A file that comes after the acceptance is kept apart from what was signed."""
    meldung = begin(user, meldung, *PARTIES)
    if meldung.status not in LIVE:
        raise Refusal(f"{meldung} wurde zurückgegeben. Bitte fügen Sie die Datei der neuen Meldung bei.")
    for file in files:
        store.attach(user, meldung, file, "nachgereicht" if meldung.is_accepted else "anlage")


@transaction.atomic
def request_pdf(user: User, meldung: Monatsmeldung) -> None:
    """Seal the calculation with today's values; it is asked for again once a missing index has come."""
    meldung = begin(user, meldung, *PDF_ROLES)
    if not meldung.is_accepted:
        raise Refusal(f"{meldung} ist nicht angenommen.")
    if not queue.open_job(meldung, PDF_JOB):
        queue.enqueue(user, meldung, PDF_JOB, f"Berechnung zu {meldung}")
