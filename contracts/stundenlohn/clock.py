"""A sheet that is not returned within six Werktage counts as accepted (§ 15 Abs. 3 VOB/B, V 450 no. 5.3)."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from contracts.mengen import services as records
from contracts.stundenlohn.models import Stundenlohnzettel
from foundation import german
from foundation.accounts.models import User
from foundation.db.rows import fresh
from foundation.documents import mail
from foundation.journal import services as journal
from foundation.workflow import services as workflow

REMINDER = timedelta(days=2)


def _accepted(day: date) -> str:
    return f"gilt mit Ablauf des {german.day(day)} als anerkannt (§ 15 Abs. 3 VOB/B)"


def _write_to(zettel: Stundenlohnzettel, people: list[User], news: str, once: str = "") -> None:
    text = f"Vertrag {zettel.vertrag}\n{zettel} vom {german.day(zettel.datum)} {news}."
    mail.send(zettel, people, f"{zettel} {news}", text, link=zettel.get_absolute_url(), once=once)


@transaction.atomic
def tick(zettel: Stundenlohnzettel) -> Stundenlohnzettel:
    """Accept an expired sheet, or remind of one that expires soon. Calling it again changes nothing."""
    journal.lock(zettel.akte)
    zettel = fresh(zettel)
    if day := zettel.expired_on:
        zettel.fristablauf = day
        zettel.save(update_fields=["fristablauf"])
        records.accept_by_lapse(zettel, f"nicht fristgerecht zurückgegeben, {_accepted(day)}")
        _write_to(zettel, list(zettel.vertrag.people(*records.PARTIES)), _accepted(day))
    elif (due := zettel.due()) and due - REMINDER <= timezone.localdate():
        news = f"ist bis zum {german.day(due)} zurückzugeben, sonst gilt er als anerkannt"
        _write_to(zettel, list(zettel.vertrag.people(records.AG)), news, once=f"frist-{zettel.durchgang}")
    return zettel


def after_step(user: User | None, zettel: Stundenlohnzettel) -> None:
    if not (user and zettel.is_signed):
        return
    if zettel.objections:
        _write_to(zettel, list(zettel.vertrag.people(records.AN)), "wurde mit Einwendungen bescheinigt")
    # Paper that is closed in one step may have been lying in the office for longer than the period.
    steps, deadline = {vermerk.action for vermerk in workflow.signatures(zettel)}, zettel.deadline
    if steps == {"paper"} and deadline and deadline.ends < (zettel.rueckgabe or timezone.localdate()):
        workflow.note(None, zettel, "lapse", f"keine frühere Rückgabe vermerkt, {_accepted(deadline.ends)}")
