from contracts.mengen.models import Nachweis
from contracts.mengen.printing import print_nachweis
from foundation.documents import queue
from foundation.documents.models import Job


@queue.handler("nachweis.pdf")
def seal_nachweis(job: Job, progress: queue.Progress) -> queue.Output:
    nachweis: Nachweis = job.subject.specific
    return queue.Output(
        f"{nachweis.vertrag.nummer} {nachweis}.pdf", print_nachweis(nachweis, progress), "nachweis"
    )
