"""What surrounds the invoices of a contract: deductions, securities, Abnahme, payments."""

from datetime import date
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from billing.rechnung.berechnung.model import ABZUG_LABELS
from billing.rechnung.models.rechnung import Rechnung
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Vertrag
from foundation.accounts.models import Firma, User
from foundation.db.fields import number
from foundation.db.guards import AppendOnly
from foundation.db.rows import one_of
from foundation.deadlines import Deadline, days_after
from foundation.documents.models import Document

POSITIVE = [MinValueValidator(Decimal("0.01"), "Bitte einen Wert über null angeben.")]
VORBEHALT_DAYS = 28


class Abzug(InVertrag):
    """A deduction. It carries forward from invoice to invoice until it is lifted."""

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="abzuege")
    art = models.CharField("Art", max_length=20, choices=ABZUG_LABELS)
    text = models.CharField("Grund", max_length=200, help_text="So steht er in der Abrechnung.")
    betrag = models.DecimalField(**number("Betrag in €", 2, null=True, blank=True, validators=POSITIVE))
    prozent = models.DecimalField(
        **number("Oder Anteil in %", 3, null=True, blank=True, validators=[*POSITIVE, MaxValueValidator(100)])
    )
    aufgehoben = models.TextField(blank=True, help_text="The reason, once it is lifted.")

    objects = InVertragQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            one_of("art", ABZUG_LABELS, "abzug_art"),
            models.CheckConstraint(
                condition=Q(betrag__isnull=False, prozent=None)
                | Q(betrag=None, prozent__isnull=False, art="umlage"),
                name="abzug_amount_or_share",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_art_display()}: {self.text}"


class Buergschaft(InVertrag):
    class Art(models.TextChoices):
        ERFUELLUNG = "erfuellung", "Vertragserfüllung"
        MAENGEL = "maengel", "Mängelansprüche"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="buergschaften")
    art = models.CharField("Bürgschaft für", max_length=12, choices=Art)
    buerge = models.CharField("Bürge und Urkundennummer", max_length=200)
    betrag = models.DecimalField(**number("Betrag in €", 2, validators=POSITIVE))
    erhalten_am = models.DateField("Erhalten am")
    rueckgabe_ab = models.DateField("Zurückzugeben ab", null=True, blank=True)
    zurueckgegeben_am = models.DateField("Zurückgegeben am", null=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = InVertragQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Bürgschaft für {self.get_art_display()} ({self.buerge})"


class Abnahme(InVertrag):
    vertrag = models.OneToOneField(Vertrag, models.PROTECT, related_name="abnahme")
    datum = models.DateField("Abnahme am")
    ust_prozent = models.DecimalField(
        **number(
            "Umsatzsteuer am Tag der Abnahme in %",
            3,
            validators=[MinValueValidator(0), MaxValueValidator(30)],
        ),
        help_text="Dieser Satz gilt in der Schlussrechnung für die ganze Leistung.",
    )
    sicherheit_bis = models.DateField(
        "Sicherheit für Mängelansprüche freizugeben am",
        null=True,
        blank=True,
        help_text="Leer: zwei Jahre nach der Abnahme (§ 17 Abs. 8 Nr. 2 VOB/B).",
    )
    strafe_vorbehalten = models.BooleanField(
        "Die Vertragsstrafe wurde vorbehalten (§ 11 Abs. 4 VOB/B)", default=False
    )
    vorbehalte = models.TextField("Mängel und Vorbehalte", max_length=4000, blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = InVertragQuerySet.as_manager()


class Freistellung(models.Model):
    """Why no Bauabzugsteuer is withheld from a firm (§ 48 Abs. 2 EStG). It holds for all its contracts."""

    class Art(models.TextChoices):
        BESCHEINIGUNG = "bescheinigung", "Freistellungsbescheinigung (§ 48b EStG)"
        BAGATELLE = "bagatelle", "Voraussichtlich höchstens 5.000 € im Kalenderjahr"

    firma = models.ForeignKey(Firma, models.PROTECT, related_name="freistellungen")
    art = models.CharField("Grund", max_length=14, choices=Art, default=Art.BESCHEINIGUNG)
    nummer = models.CharField("Finanzamt und Sicherheitsnummer", max_length=200, blank=True)
    von = models.DateField("Gültig ab")
    bis = models.DateField("Gültig bis")
    widerrufen_ab = models.DateField("Widerrufen ab", null=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["von"]

    def __str__(self) -> str:
        return self.get_art_display()

    def holds_on(self, day: date) -> bool:
        return self.von <= day <= self.bis and not (self.widerrufen_ab and self.widerrufen_ab <= day)


class Zahlung(InVertrag):
    """What happened on the day of payment. A wrong record is reversed by another."""

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="zahlungen")
    rechnung = models.ForeignKey(Rechnung, models.PROTECT, related_name="zahlungen")
    datum = models.DateField("Gezahlt am")
    ueberweisung = models.DecimalField(**number("Überwiesen in €", 2))
    skonto = models.DecimalField(**number("Skonto in €", 2))
    bauabzugsteuer = models.DecimalField(**number("Bauabzugsteuer in €", 2))
    beleg = models.CharField("Kassenzeichen oder Beleg", max_length=100, blank=True)
    abweichung = models.TextField(blank=True)
    grund = models.TextField("Grund", max_length=4000, blank=True)
    storno_von = models.OneToOneField("self", models.PROTECT, null=True, related_name="storno")
    erfasst_von = models.ForeignKey(User, models.PROTECT, related_name="+")
    erfasst_am = models.DateTimeField(default=timezone.now)

    objects = InVertragQuerySet.as_manager()
    guards = [AppendOnly()]

    class Meta:
        ordering = ["pk"]

    @property
    def beglichen(self) -> Decimal:
        return self.ueberweisung + self.skonto + self.bauabzugsteuer


class Mitteilung(InVertrag):
    """The Schlusszahlungsmitteilung, and the periods that its receipt starts (§ 16 Abs. 3 Nr. 2 and 5 VOB/B)."""

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="+")
    rechnung = models.OneToOneField(Rechnung, models.PROTECT, related_name="mitteilung")
    datum = models.DateField()
    zugang = models.DateField("Dem Auftragnehmer zugegangen am", null=True, blank=True)
    vorbehalt_am = models.DateField("Vorbehalt eingegangen am", null=True, blank=True)
    begruendet_am = models.DateField("Begründung des Vorbehalts eingegangen am", null=True, blank=True)

    objects = InVertragQuerySet.as_manager()

    def get_absolute_url(self) -> str:
        return reverse("rechnung:detail", args=[self.rechnung_id])

    @property
    def vorbehaltsfrist(self) -> Deadline | None:
        return days_after(self.zugang, VORBEHALT_DAYS, self.vertrag.land) if self.zugang else None

    @property
    def begruendungsfrist(self) -> Deadline | None:
        first = self.vorbehaltsfrist
        return days_after(first.ends, VORBEHALT_DAYS, self.vertrag.land) if first else None
