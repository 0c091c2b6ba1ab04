from django.db import transaction

from billing.rechnung.models import Rechnung
from billing.revision.models import LONGEST_TEXT, Antwort, Bemerkung, Status
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import STAFF_ROLES, Role
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.errors import Refusal
from foundation.journal import services as journal

PRUEFAKTE_JOB = "revision.pruefakte"


def _checked(text: str) -> str:
    text = text.replace("\r\n", "\n").strip()
    if not text:
        raise Refusal("Bitte geben Sie einen Text ein.", field="text")
    if len(text) > LONGEST_TEXT:
        raise Refusal(f"Der Text hat mehr als {german.number(LONGEST_TEXT)} Zeichen.", field="text")
    return text


@transaction.atomic
def write_note(
    user: User,
    vertrag: Vertrag,
    text: str,
    *,
    rechnung: Rechnung | None = None,
    nachweis: Nachweis | None = None,
) -> Bemerkung:
    """Sending the same note twice in a row, as a double click does, writes it once."""
    vertrag, text = begin(user, vertrag, Role.REVISION), _checked(text)
    if rechnung and nachweis:
        raise Refusal("Bitte wählen Sie entweder eine Rechnung oder einen Nachweis.", field="rechnung")
    if (topic := rechnung or nachweis) and topic.vertrag_id != vertrag.pk:
        raise Refusal(f"{topic} gehört zu einem anderen Vertrag.")
    last = vertrag.bemerkungen.last()
    if last and (last.user, last.text, last.topic) == (user, text, topic):
        return last
    note = vertrag.bemerkungen.create(
        nummer=last.nummer + 1 if last else 1,
        rechnung=rechnung,
        nachweis=nachweis,
        text=text,
        user=user,
        person=user.name,
    )
    journal.record(user, note, f"{note}{f' zu {topic}' if topic else ''}: {text}")
    return note


def _reply(user: User, note: Bemerkung, text: str, status: Status) -> Antwort:
    last = note.antworten.last()
    if last and (last.user, last.text, last.status) == (user, text, status):
        return last
    if last and last.status == Status.ERLEDIGT and status != Status.OFFEN:
        raise Refusal(f"{note} ist schon erledigt.")
    made = note.antworten.create(status=status, text=text, user=user, person=user.name)
    journal.record(user, note, f"{made.label} zu {note}: {text}")
    return made


@transaction.atomic
def reply(user: User, note: Bemerkung, text: str) -> Antwort:
    """From the staff an answer; from Revision a further question, which opens the note again."""
    note = begin(user, note, *STAFF_ROLES)
    return _reply(user, note, _checked(text), Status.OFFEN if user.is_revision else Status.BEANTWORTET)


@transaction.atomic
def close_note(user: User, note: Bemerkung, text: str = "") -> Antwort:
    note = begin(user, note, Role.REVISION)
    return _reply(user, note, _checked(text.strip() or "Erledigt."), Status.ERLEDIGT)


@transaction.atomic
def request_pruefakte(user: User, vertrag: Vertrag) -> Job:
    """While one is being built, that one is returned."""
    vertrag = begin(user, vertrag, *STAFF_ROLES)
    if job := queue.open_job(vertrag, PRUEFAKTE_JOB):
        return job
    journal.record(user, vertrag, "Prüfakte angefordert.")
    return queue.enqueue(user, vertrag, PRUEFAKTE_JOB, "Prüfakte", internal=True)
