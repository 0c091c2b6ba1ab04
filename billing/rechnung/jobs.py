from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from billing.rechnung import printing, worklist
from billing.rechnung.assemble import assemble
from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import CERTIFIED
from billing.rechnung.services.approval import is_outdated, void_outdated
from contracts.vertrag.models import Vertrag
from foundation.documents import mail, queue
from foundation.documents.models import Job
from foundation.german import day
from foundation.journal import services as journal

WARNING_TIME = timedelta(days=5)
_CONTRACTS_AT_ONCE = 200


@queue.handler("rechnung.pdf")
def seal_statement(job: Job, progress: queue.Progress) -> queue.Output:
    rechnung: Rechnung = job.subject
    name = f"{rechnung.vertrag.nummer} Abrechnung {rechnung}.pdf"
    return queue.Output(name, printing.print_statement(rechnung, progress), "abrechnung")


@queue.handler("rechnung.mitteilung")
def seal_mitteilung(job: Job, progress: queue.Progress) -> queue.Output:
    rechnung: Rechnung = job.subject
    pdf = printing.print_mitteilung(rechnung, date.fromisoformat(job.params["datum"]), progress)
    return queue.Output(f"{rechnung.vertrag.nummer} Schlusszahlungsmitteilung.pdf", pdf, "mitteilung")


@queue.periodic
def void_outdated_certifications() -> None:
    """An index or a sheet may change while an invoice waits, without anybody opening it."""
    for pk in list(Rechnung.objects.filter(status__in=CERTIFIED).values_list("pk", flat=True)):
        # Most are unchanged, and finding that out needs no lock.
        rechnung = Rechnung.objects.get(pk=pk)
        if is_outdated(rechnung, assemble(rechnung)):
            void_outdated(rechnung.vertrag)


@queue.periodic
def remind_of_deadlines() -> None:
    """Once for each deadline and each role that an invoice reaches while that deadline is near."""
    today = timezone.localdate()
    vertraege = list(Vertrag.objects.filter(rechnungen__isnull=False).distinct())
    for start in range(0, len(vertraege), _CONTRACTS_AT_ONCE):
        for task in worklist.tasks(vertraege[start : start + _CONTRACTS_AT_ONCE], today):
            if task.due and task.due - today <= WARNING_TIME:
                with transaction.atomic():
                    journal.lock(task.vertrag.akte)
                    mail.send(
                        task.vertrag,
                        task.vertrag.people(task.role),
                        f"Frist {day(task.due)}: {task.text}",
                        f"Vertrag {task.vertrag}\n{task.text}\n{task.note}",
                        link=task.url,
                        once=f"{task.url} {task.text} {task.due}",
                    )
