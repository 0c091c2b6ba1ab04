from typing import Self

from django.db import models
from django.db.models import OuterRef, Q, Subquery, Value
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone

from billing.rechnung.models import Rechnung
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Vertrag
from foundation.accounts.models import User
from foundation.db.guards import AppendOnly
from foundation.db.rows import one_of

LONGEST_TEXT = 8000


class Status(models.TextChoices):
    OFFEN = "offen", "offen"
    BEANTWORTET = "beantwortet", "beantwortet"
    ERLEDIGT = "erledigt", "erledigt"


class Written(models.Model):
    text = models.TextField(max_length=LONGEST_TEXT)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    person = models.CharField(max_length=200)
    time = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True


class BemerkungQuerySet(InVertragQuerySet["Bemerkung"]):
    def visible_to(self, user: User) -> Self:
        return (self.none() if user.is_contractor else super().visible_to(user)).with_status()

    def with_status(self) -> Self:
        """A note stands where its last reply left it."""
        last = Antwort.objects.filter(bemerkung=OuterRef("pk")).order_by("-pk").values("status")[:1]
        return self.annotate(status=Coalesce(Subquery(last), Value(Status.OFFEN.value)))


class Bemerkung(InVertrag, Written):
    """An audit note on a contract, or on one of its invoices or records. The contractor never sees it."""

    status: str

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="bemerkungen")
    nummer = models.PositiveIntegerField()
    rechnung = models.ForeignKey(Rechnung, models.PROTECT, null=True, related_name="+")
    nachweis = models.ForeignKey(Nachweis, models.PROTECT, null=True, related_name="+")

    objects = BemerkungQuerySet.as_manager()
    guards = [AppendOnly()]

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "nummer"], name="bemerkung_nummer"),
            models.CheckConstraint(condition=Q(rechnung=None) | Q(nachweis=None), name="bemerkung_one_topic"),
        ]

    def __str__(self) -> str:
        return f"Prüfungsbemerkung Nr. {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("revision:note", args=[self.pk])

    @property
    def topic(self) -> Rechnung | Nachweis | None:
        return self.rechnung or self.nachweis


class Antwort(Written):
    """The staff's answer, or Revision's further question or closing word."""

    bemerkung = models.ForeignKey(Bemerkung, models.PROTECT, related_name="antworten")
    status = models.CharField(max_length=12, choices=Status)

    guards = [AppendOnly()]

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("status", Status.values, "antwort_status")]

    @property
    def label(self) -> str:
        return {"offen": "Nachfrage", "beantwortet": "Antwort", "erledigt": "Erledigungsvermerk"}[self.status]
