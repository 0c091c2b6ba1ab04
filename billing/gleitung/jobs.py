from billing.gleitung import reminders, spreadsheets
from billing.gleitung.printing import print_meldung
from billing.gleitung.services.meldung import PDF_JOB
from foundation.documents import queue
from foundation.documents.models import Job

queue.periodic(reminders.remind)
spreadsheets.CALCULATION.register()


@queue.handler(PDF_JOB)
def seal_meldung(job: Job, progress: queue.Progress) -> queue.Output:
    meldung = job.subject
    name = f"{meldung.vertrag.nummer} {meldung} Berechnung.pdf"
    return queue.Output(name, print_meldung(meldung, progress), "meldung")
