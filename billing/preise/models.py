from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from foundation.accounts.models import Behoerde, User
from foundation.accounts.roles import Role
from foundation.db.fields import MonthField
from foundation.db.guards import AppendOnly
from foundation.db.rows import one_of
from foundation.documents.models import Document

if TYPE_CHECKING:
    _ExactBase = models.Field[Decimal, Decimal]
else:
    _ExactBase = models.Field


class ExactField(_ExactBase):
    """A decimal kept as text, because the ECB publishes more digits than SQLite holds in a number."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else f"{Decimal(value):f}"


class ReiheQuerySet(models.QuerySet["Reihe"]):
    def visible_to(self, user: User) -> Self:
        return self.none() if user.is_contractor else self.filter(behoerde=user.behoerde_id)


class Reihe(models.Model):
    """Monthly values on one base. A rebased index is another series."""

    class Art(models.TextChoices):
        INDEX = "index", "Preisindex"
        BUNKER = "bunker", "Bunkerpreis"
        KURS = "kurs", "Wechselkurs"

    behoerde = models.ForeignKey(Behoerde, models.PROTECT, related_name="reihen")
    art = models.CharField("Art", max_length=6, choices=Art, default=Art.INDEX)
    code = models.CharField("Nummer", max_length=60, blank=True)
    bezeichnung = models.CharField("Bezeichnung", max_length=200)
    basis = models.CharField("Basis", max_length=40)
    statistik = models.CharField("Statistik", max_length=200, blank=True)
    name = models.CharField(max_length=320, editable=False)

    objects = ReiheQuerySet.as_manager()
    guards = [AppendOnly()]

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["behoerde", "name"], name="reihe_name"),
            one_of("art", ["index", "bunker", "kurs"], "reihe_art"),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.bezeichnung} ({self.basis})".strip()

    def save(self, *args: Any, **options: Any) -> None:
        self.name = str(self)
        super().save(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("preise:reihe", args=[self.pk])

    @property
    def akte(self) -> str:
        return f"behoerde:{self.behoerde_id}"

    def roles_of(self, user: User) -> frozenset[Role]:
        return user.authority_roles if user.behoerde_id == self.behoerde_id else frozenset()


class Wert(models.Model):
    """One version of a month's value. The highest version counts."""

    reihe = models.ForeignKey(Reihe, models.PROTECT, related_name="werte")
    monat = MonthField("Monat")
    version = models.PositiveIntegerField("Fassung", default=1)
    wert = ExactField("Wert")
    kennzeichen = models.CharField("Kennzeichen", max_length=3, blank=True)
    quelle = models.CharField("Quelle", max_length=200)
    grund = models.CharField("Grund der Änderung", max_length=400, blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    erfasst_am = models.DateTimeField("erfasst am", default=timezone.now)
    erfasst_von = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    guards = [AppendOnly()]

    class Meta:
        ordering = ["monat", "version"]
        constraints = [models.UniqueConstraint(fields=["reihe", "monat", "version"], name="wert_version")]

    @property
    def provisional(self) -> bool:
        return self.kennzeichen.lower() == "p"


class Abruf(models.Model):
    """How the last scheduled fetch of a series ended."""

    reihe = models.OneToOneField(Reihe, models.PROTECT, related_name="abruf")
    zeit = models.DateTimeField()
    erfolgreich = models.BooleanField()
    ergebnis = models.TextField()
