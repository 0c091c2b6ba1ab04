from billing.gleitung import reminders, spreadsheets
from billing.gleitung.printing import print_meldung
from billing.gleitung.services.meldung import PDF_JOB
from foundation.documents import queue
from foundation.documents.models import Job

queue.periodic(reminders.remind)


@queue.handler(PDF_JOB)
def seal_meldung(job: Job, progress: queue.Progress) -> queue.Output:
    meldung = job.subject
    name = f"{meldung.vertrag.nummer} {meldung} Berechnung.pdf"
    return queue.Output(name, print_meldung(meldung, progress), "meldung")


@queue.handler(spreadsheets.EXPORT_JOB)
def export_calculation(job: Job, _progress: queue.Progress) -> queue.Output:
    return queue.Output(*spreadsheets.calculation(job.subject), "export", sealed=False)
