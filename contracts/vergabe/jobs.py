from django.utils import timezone

from contracts.vergabe import plan, wertung
from contracts.vergabe.services import planning
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.documents.printing import sealed_pdf


@queue.handler(planning.PDF_JOB)
def seal_paper(job: Job, progress: queue.Progress) -> queue.Output:
    vergabe, paper = job.subject, job.params["paper"]
    planning.check_printable(vergabe, paper)
    context = {"behoerde": vergabe.behoerde, "title": job.title, "day": timezone.localdate()}
    context |= plan.context(vergabe) | (wertung.context(vergabe) if paper == "vermerk" else {})
    pdf = sealed_pdf(f"vergabe/{paper}_pdf.html", context, progress=progress)
    return queue.Output(f"{vergabe.nummer} {job.title}.pdf", pdf, paper)
