"""The Mengenberechnung (V 450 no. 6): filled from a signed sheet, or read from a contractor's file."""

from dataclasses import replace
from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from contracts.aufmass.models.blatt import Messung
from contracts.aufmass.rechenkern import Edition, Kind, Line
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Position, Vertrag
from foundation.accounts.models import User
from foundation.db.fields import MonthField, number
from foundation.db.guards import Frozen, FrozenWith
from foundation.db.rows import one_of
from foundation.documents.models import Document

OPEN = ("pruefung", "wartet", "entwurf")
CLOSED = ("bestaetigt", "verworfen")


class BerechnungQuerySet(InVertragQuerySet["Mengenberechnung"]):
    def visible_to(self, user: User) -> Self:
        rows = super().visible_to(user)
        if user.is_contractor:
            return rows.filter(Q(status="bestaetigt") | Q(datei__isnull=False, ersetzt=None))
        return rows

    def open(self) -> Self:
        return self.filter(status__in=OPEN)

    def current(self) -> Self:
        """Neither discarded nor corrected."""
        return self.exclude(status="verworfen").exclude(ersatz__status="bestaetigt")


class Mengenberechnung(InVertrag):
    class Status(models.TextChoices):
        PRUEFUNG = "pruefung", "in Prüfung"
        WARTET = "wartet", "wartet auf das Aufmaßblatt"
        ENTWURF = "entwurf", "zu bestätigen"
        BESTAETIGT = "bestaetigt", "bestätigt"
        VERWORFEN = "verworfen", "verworfen"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="berechnungen")
    nummer = models.PositiveIntegerField("Nr.")
    status = models.CharField("Stand", max_length=10, choices=Status, default=Status.ENTWURF)
    version = models.PositiveIntegerField(default=0)
    blatt = models.ForeignKey(Nachweis, models.PROTECT, null=True, related_name="berechnungen")
    ersetzt = models.ForeignKey("self", models.PROTECT, null=True, related_name="ersatz")
    grund = models.TextField("Grund der Berichtigung", blank=True)

    # Only where it was read from a file.
    datei = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    monat = MonthField("Monat der Leistung", null=True)
    ort = models.CharField("Ort", max_length=200, blank=True)
    ausgabe = models.CharField(max_length=4, default=Edition.REB_2009.value)
    bekannt = models.TextField(default="{}", help_text="JSON: values of addresses in earlier files.")

    objects = BerechnungQuerySet.as_manager()
    guards = [Frozen(CLOSED)]

    durchgang = 1
    """It is never sent back, so all its Vermerke are of one round."""

    class Meta:
        ordering = ["-nummer"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "nummer"], name="berechnung_nummer"),
            models.UniqueConstraint(
                fields=["ersetzt"], condition=~Q(status="verworfen"), name="berechnung_ersatz"
            ),
            one_of("status", OPEN + CLOSED, "berechnung_status"),
        ]

    def __str__(self) -> str:
        return f"Mengenberechnung Nr. {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("aufmass:berechnung", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_confirmed(self) -> bool:
        return self.status == self.Status.BESTAETIGT

    @property
    def is_imported(self) -> bool:
        return self.datei_id is not None

    @property
    def is_pauschal(self) -> bool:
        return bool(self.blatt and getattr(self.blatt.specific, "pauschal", False))

    @property
    def corrected_by(self) -> "Mengenberechnung | None":
        return self.ersatz.filter(status=self.Status.BESTAETIGT).first()


class Entscheidung(models.TextChoices):
    OFFEN = "offen", "offen"
    ANERKANNT = "anerkannt", "anerkannt"
    KORRIGIERT = "korrigiert", "korrigiert"
    ABGELEHNT = "abgelehnt", "abgelehnt"
    BEKANNT = "bekannt", "schon eingereicht"


class Rechenzeile(models.Model):
    berechnung = models.ForeignKey(Mengenberechnung, models.PROTECT, related_name="zeilen")
    nr = models.PositiveIntegerField()
    quelle = models.ForeignKey(Messung, models.PROTECT, null=True, related_name="rechenzeilen")
    position = models.ForeignKey(Position, models.PROTECT, null=True, related_name="+")
    adresse = models.CharField(max_length=70, blank=True)
    art = models.CharField(max_length=12, choices={k.value: k.label for k in Kind}, default=Kind.NORMAL.value)
    gruppe = models.CharField(max_length=1, blank=True)
    text = models.TextField(blank=True)
    faktor = models.DecimalField(**number("Faktor", 6, default=Decimal(1)))
    ansatz = models.TextField(blank=True)

    # The check of an imported line. `ansatz` and `faktor` stay as claimed; a correction stands for both.
    beansprucht = models.DecimalField(**number("Beansprucht", 3, null=True))
    unsicher = models.TextField(blank=True)
    vorher = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    entscheidung = models.CharField(max_length=10, choices=Entscheidung, blank=True)
    korrektur = models.TextField(blank=True)
    grund = models.TextField(blank=True)

    # Set by `working.work_out`.
    ergebnis = models.DecimalField(**number("Ergebnis", 3, null=True))
    summe = models.DecimalField(**number("Zwischensumme", 3, null=True))
    menge = models.DecimalField(**number("Menge", 3, null=True, help_text="Empty where nothing is to post."))
    rest = models.DecimalField(**number("Rundungsrest", 12, default=Decimal(0)))
    hinweis = models.TextField(blank=True)
    fremd = models.TextField(blank=True, help_text="The numbers that its signed source does not hold.")

    guards = [FrozenWith("berechnung", CLOSED)]

    fault = ""
    struck = False

    class Meta:
        ordering = ["berechnung_id", "nr"]
        constraints = [models.UniqueConstraint(fields=["berechnung", "nr"], name="rechenzeile_nr")]

    @property
    def key(self) -> str:
        """Its rows in the Mengenbuch carry this."""
        return f"R{self.pk}"

    @property
    def target(self) -> Position | None:
        return self.position or (self.quelle.target if self.quelle else None)

    @property
    def is_void(self) -> bool:
        return self.entscheidung in (Entscheidung.ABGELEHNT, Entscheidung.BEKANNT)

    @property
    def counts(self) -> bool:
        """Whether it sets out to add to a quantity."""
        has_value = bool(self.ansatz.strip() or self.korrektur)
        return has_value and self.art not in (Kind.TEXT, Kind.HELPER) and not self.is_void

    @property
    def differs(self) -> bool:
        return self.beansprucht is not None and self.beansprucht != self.ergebnis

    def claimed(self) -> Line:
        oz = self.position.oz if self.position else f"ohne OZ {self.quelle.nr}" if self.quelle else ""
        return Line(oz, self.adresse, self.art, self.text, self.faktor, self.ansatz, self.gruppe)

    def checked(self) -> Line:
        """The line as it stands after the check. Where a change is rejected, the earlier line holds."""
        if self.is_void and self.vorher:
            return self.vorher.checked()
        if self.is_void:
            return replace(self.claimed(), factor=Decimal(0), expression="0")
        if self.entscheidung == Entscheidung.KORRIGIERT:
            return replace(self.claimed(), factor=Decimal(1), expression=self.korrektur)
        return self.claimed()
