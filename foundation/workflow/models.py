from django.db import models
from django.utils import timezone

from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.guards import AppendOnly
from foundation.db.rows import About


class Vermerk(About):
    """One step of a workflow. With a `content_hash` it is a signature; it is not a qualified one."""

    durchgang = models.PositiveSmallIntegerField(
        help_text="Sending back starts a new round and voids the last."
    )
    action = models.CharField(max_length=30)
    text = models.CharField(max_length=200)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    person = models.CharField(max_length=200)
    role = models.CharField(max_length=20, choices=Role, blank=True)
    time = models.DateTimeField(default=timezone.now)
    content_hash = models.CharField(max_length=64, blank=True)
    reason = models.TextField(blank=True)

    guards = [AppendOnly()]

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]
