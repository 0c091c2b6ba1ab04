from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from foundation.accounts.models import User
from foundation.db.guards import Frozen
from foundation.db.rows import About, one_of
from foundation.documents import store
from foundation.documents.models import Document


class UploadQuerySet(models.QuerySet["Upload"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user)


class Upload(About):
    """A file on its way in. Its subject is the target; until it is confirmed only its uploader sees it."""

    class Status(models.TextChoices):
        PREVIEW = "preview"
        CONFIRMED = "confirmed"

    akte = models.CharField(max_length=40)
    art = models.CharField(max_length=30)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.PREVIEW)
    created_at = models.DateTimeField(default=timezone.now)
    result_url = models.CharField(max_length=200, blank=True)

    objects = UploadQuerySet.as_manager()
    guards = [Frozen(("confirmed",))]

    class Meta:
        constraints = [one_of("status", ["preview", "confirmed"], "upload_status")]

    def get_absolute_url(self) -> str:
        return reverse("imports:preview", args=[self.pk])

    @property
    def document(self) -> Document:
        return store.of(self).get()
