from contracts.aufmass import export, flags
from contracts.aufmass.working import Worked
from foundation.db.rows import canonical
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.documents.printing import sealed_pdf
from foundation.workflow import services as workflow

for file in export.FILES.values():
    file.register()


@queue.handler("berechnung.pdf")
def seal_berechnung(job: Job, progress: queue.Progress) -> queue.Output:
    berechnung = job.subject
    worked, vertrag = Worked.of(berechnung), berechnung.vertrag
    context = {
        "behoerde": vertrag.behoerde,
        "vertrag": vertrag,
        "title": str(berechnung),
        "berechnung": berechnung,
        "worked": worked,
        "flags": list(flags.of_lines(worked.lines)),
        "vermerke": workflow.history(berechnung),
    }
    attachments = {"mengenberechnung.json": canonical(worked.content()).encode()}
    data = sealed_pdf("aufmass/berechnung_pdf.html", context, attachments=attachments, progress=progress)
    return queue.Output(f"{vertrag.nummer} {berechnung}.pdf", data, "berechnung")
