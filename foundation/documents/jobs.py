from django.core.mail import send_mail

from foundation.documents import mail, queue
from foundation.documents.models import Job


@queue.handler(mail.KIND)
def deliver(job: Job, progress: queue.Progress) -> None:
    # Without a text it went out already, and the worker died before it could say so.
    if job.params["body"]:
        send_mail(job.title, job.params["body"], None, [job.params["to"]])
        mail.forget_text(job)
