from typing import Any

from django.conf import settings
from django.db import models

from foundation.db.guards import AppendOnly
from foundation.db.rows import About, digest


class Chain(models.Model):
    """The end of an Akte's chain. An Akte is an authority, a contract or a tender: `vertrag:12`."""

    akte = models.CharField(max_length=40, primary_key=True)
    length = models.PositiveIntegerField(default=0)
    head = models.CharField(max_length=64, default="")


class Entry(About):
    akte = models.CharField(max_length=40)
    number = models.PositiveIntegerField()
    time = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    person = models.CharField(max_length=200)
    text = models.TextField()
    data = models.TextField(help_text="Canonical JSON, kept as text so that its hash never drifts.")
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    guards = [AppendOnly()]

    class Meta:
        ordering = ["akte", "number"]
        constraints = [models.UniqueConstraint(fields=["akte", "number"], name="journal_entry_number")]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def content(self) -> dict[str, Any]:
        """All that the hash covers."""
        names = "akte number time user_id person subject_type subject_id text data previous"
        return {name: getattr(self, name) for name in names.split()}

    def computed_hash(self) -> str:
        return digest(self.content())
