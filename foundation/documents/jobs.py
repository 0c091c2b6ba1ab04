from django.core.mail import send_mail

from foundation.documents import mail, queue
from foundation.documents.models import Job


@queue.handler(mail.KIND)
def deliver(job: Job, progress: queue.Progress) -> None:
    send_mail(job.title, job.params["body"], None, [job.params["to"]])
    # A text may hold a one-time link, so it is not kept.
    Job.objects.filter(pk=job.pk).update(params={**job.params, "body": ""})
