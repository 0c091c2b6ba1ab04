from functools import cached_property
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from billing.rechnung.berechnung.model import Result
from billing.rechnung.berechnung.statement import decode_result
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Position, Vertrag
from foundation.accounts.models import User
from foundation.db.fields import number
from foundation.db.guards import AppendOnly, Frozen, FrozenWith
from foundation.db.rows import one_of
from foundation.deadlines import Deadline, days_after
from foundation.documents.models import Document

CERTIFIED = ("wartet_pruefung", "wartet_anordnung")
IN_CHECK = ("wartet_bau", *CERTIFIED)
FINAL = ("angeordnet", "zurueckgewiesen", "abgelegt", "verworfen")

CUMULATIVE = ("abschlag", "schluss")
FILED_ONLY = ("teilschluss", "beleg")
OWN_DOCUMENTS = ("freigabe", "storno")


class Stand(models.Model):
    """A copy of every input and result, exactly as it was signed: `berechnung.statement` as JSON."""

    content_hash = models.CharField(max_length=64)
    daten = models.TextField()

    guards = [AppendOnly()]


class RechnungQuerySet(InVertragQuerySet["Rechnung"]):
    def visible_to(self, user: User) -> Self:
        rows = super().visible_to(user)
        if not user.is_contractor:
            return rows
        unfinished = Q(art__in=OWN_DOCUMENTS) & ~Q(status=Rechnung.Status.ANGEORDNET)
        return rows.exclude(unfinished | Q(vom_auftragnehmer=False, lfd=None))

    def approved(self) -> Self:
        return self.filter(status=Rechnung.Status.ANGEORDNET)

    def live(self) -> Self:
        """In check or approved, and neither cancelled nor a cancellation."""
        rows = self.filter(status__in=[*IN_CHECK, Rechnung.Status.ANGEORDNET]).exclude(
            art=Rechnung.Art.STORNO
        )
        return rows.exclude(stornos__status=Rechnung.Status.ANGEORDNET)


class Rechnung(InVertrag):
    """An invoice, or the authority's own release or cancellation; all pass the same three steps."""

    class Art(models.TextChoices):
        ABSCHLAG = "abschlag", "Abschlagsrechnung"
        SCHLUSS = "schluss", "Schlussrechnung"
        TEILSCHLUSS = "teilschluss", "Teilschlussrechnung"
        BELEG = "beleg", "Sonstiger Beleg"
        FREIGABE = "freigabe", "Freigabe eines Einbehalts"
        STORNO = "storno", "Stornierung"

    class Status(models.TextChoices):
        ENTWURF = "entwurf", "Entwurf"
        WARTET_BAU = "wartet_bau", "wartet auf fachtechnische Prüfung"
        WARTET_PRUEFUNG = "wartet_pruefung", "wartet auf Rechnungsprüfung"
        WARTET_ANORDNUNG = "wartet_anordnung", "wartet auf Anordnung"
        ANGEORDNET = "angeordnet", "angeordnet"
        ZURUECKGEWIESEN = "zurueckgewiesen", "zurückgewiesen"
        ABGELEGT = "abgelegt", "abgelegt, nicht abgerechnet"
        VERWORFEN = "verworfen", "verworfen"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="rechnungen")
    art = models.CharField("Art", max_length=12, choices=Art, default=Art.ABSCHLAG)
    nummer = models.CharField("Rechnungsnummer", max_length=60)
    datum = models.DateField("Rechnungsdatum")
    stichtag = models.DateField("Leistungsstand bis", null=True)
    gleitung_gefordert = models.DecimalField(
        **number("Geforderte Gleitung netto in €", 2, null=True, blank=True)
    )
    betrag_gefordert = models.DecimalField(**number("Geforderter Zahlbetrag in €", 2, null=True, blank=True))
    bemerkung = models.TextField("Bemerkung", max_length=4000, blank=True)
    vom_auftragnehmer = models.BooleanField(default=False)
    original = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    befunde = models.JSONField(default=list)
    storniert = models.ForeignKey("self", models.PROTECT, null=True, related_name="stornos")
    freigabe_von = models.CharField(max_length=20, blank=True)

    # Set on receipt.
    lfd = models.PositiveIntegerField(null=True)
    folge = models.PositiveIntegerField(null=True)
    eingang = models.DateField("Eingang", null=True)
    forderung = models.OneToOneField(Stand, models.PROTECT, null=True, related_name="+")

    status = models.CharField("Stand", max_length=16, choices=Status, default=Status.ENTWURF)
    durchgang = models.PositiveSmallIntegerField(default=1)
    version = models.PositiveIntegerField(default=0)
    zahltag = models.DateField(null=True)
    skontotag = models.DateField(null=True)

    # Set by the first certification, and cleared when that becomes void.
    stand = models.OneToOneField(Stand, models.PROTECT, null=True, related_name="+")
    summen = models.TextField(blank=True)
    faellig = models.DecimalField(**number("fällig", 2, null=True))
    zahlbetrag = models.DecimalField(**number("Zahlbetrag", 2, null=True))

    objects = RechnungQuerySet.as_manager()
    guards = [
        Frozen(
            IN_CHECK,
            (
                "status",
                "durchgang",
                "version",
                "zahltag",
                "skontotag",
                "stand",
                "summen",
                "faellig",
                "zahlbetrag",
            ),
        ),
        Frozen(FINAL),
    ]

    class Meta:
        ordering = ["lfd", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "lfd"], name="rechnung_lfd"),
            one_of("status", ("entwurf", *IN_CHECK, *FINAL), "rechnung_status"),
            one_of("art", (*CUMULATIVE, *FILED_ONLY, *OWN_DOCUMENTS), "rechnung_art"),
            models.CheckConstraint(
                condition=~Q(status__in=(*CERTIFIED, "angeordnet"))
                | Q(stand__isnull=False, faellig__isnull=False, lfd__isnull=False),
                name="rechnung_certified_has_stand",
            ),
        ]

    def __str__(self) -> str:
        ordinal = f"{self.folge}. " if self.folge and self.art == self.Art.ABSCHLAG else ""
        return f"{ordinal}{self.get_art_display()} Nr. {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("rechnung:detail", args=[self.pk])

    @property
    def is_schluss(self) -> bool:
        return self.art == self.Art.SCHLUSS

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.ANGEORDNET

    @property
    def is_in_check(self) -> bool:
        return self.status in IN_CHECK

    @cached_property
    def result(self) -> Result:
        """The certified sums."""
        return decode_result(self.summen)

    @property
    def zahlungsfrist(self) -> Deadline | None:
        return days_after(self.zahltag, 0, self.vertrag.land) if self.zahltag else None

    @property
    def skontofrist(self) -> Deadline | None:
        return days_after(self.skontotag, 0, self.vertrag.land) if self.skontotag else None


class Rechnungszeile(models.Model):
    """What the contractor claims, cumulatively. A line of an e-invoice may match no position."""

    rechnung = models.ForeignKey(Rechnung, models.PROTECT, related_name="zeilen")
    position = models.ForeignKey(Position, models.PROTECT, null=True, related_name="+")
    menge = models.DecimalField(**number("Menge", 3))
    ep = models.DecimalField(**number("Einheitspreis", 5, null=True))
    betrag = models.DecimalField(**number("Betrag", 2, null=True))
    text = models.TextField(blank=True)
    befund = models.TextField(blank=True)

    guards = [FrozenWith("rechnung", IN_CHECK + FINAL)]

    class Meta:
        ordering = ["pk"]


class Korrektur(models.Model):
    """A checked quantity that is not the lower of claim and Mengenbuch."""

    rechnung = models.ForeignKey(Rechnung, models.PROTECT, related_name="korrekturen")
    position = models.ForeignKey(Position, models.PROTECT, related_name="+")
    menge = models.DecimalField(**number("Menge", 3))
    grund = models.TextField("Grund")

    guards = [FrozenWith("rechnung", FINAL)]

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rechnung", "position"], name="korrektur_once")]


class Klaerung(models.Model):
    """The checker's decision on a line that matched no position: assigned, or without one struck out."""

    rechnung = models.ForeignKey(Rechnung, models.PROTECT, related_name="+")
    zeile = models.OneToOneField(Rechnungszeile, models.PROTECT, related_name="klaerung")
    position = models.ForeignKey(Position, models.PROTECT, null=True, related_name="+")
    grund = models.TextField("Grund")

    guards = [FrozenWith("rechnung", FINAL)]
