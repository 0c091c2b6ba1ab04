"""What was reported: Monatsmeldungen and their rows."""

from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from billing.gleitung.models.klausel import PLACES, Eintrag
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Vertrag
from foundation.db.fields import MonthField, number
from foundation.db.guards import Frozen, FrozenWith
from foundation.db.rows import digest, one_of
from foundation.documents import store
from foundation.documents.models import Document

DECIDED = ("angenommen", "zurueckgegeben")
FROZEN = ("eingereicht", *DECIDED)
LIVE = ("eingereicht", "angenommen")
SIGNED_FILES = ("scan", "anlage")
"""The purposes of the files that the acceptance covers; what comes later is `nachgereicht`."""


class Monatsmeldung(InVertrag):
    """Frozen from the moment it is submitted. A correction is another Meldung whose rows replace rows."""

    class Status(models.TextChoices):
        ENTWURF = "entwurf", "Entwurf"
        EINGEREICHT = "eingereicht", "wartet auf Bauüberwachung"
        ANGENOMMEN = "angenommen", "angenommen"
        ZURUECKGEGEBEN = "zurueckgegeben", "zurückgegeben"

    class Herkunft(models.TextChoices):
        AUFTRAGNEHMER = "auftragnehmer", "vom Auftragnehmer eingereicht"
        PAPIER = "papier", "für den Auftragnehmer erfasst"
        AUFTRAGGEBER = "auftraggeber", "vom Auftraggeber festgestellt"

    class Art(models.TextChoices):
        MELDUNG = "meldung", "Meldung"
        FEHLANZEIGE = "fehlanzeige", "Fehlanzeige"
        BERICHTIGUNG = "berichtigung", "Berichtigung"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="meldungen")
    nummer = models.PositiveIntegerField("Nr.")
    art = models.CharField("Art", max_length=12, choices=Art)
    herkunft = models.CharField("Herkunft", max_length=14, choices=Herkunft)
    von = MonthField("Erster Monat")
    monat = MonthField("Monat")
    status = models.CharField("Stand", max_length=14, choices=Status, default=Status.ENTWURF)
    durchgang = models.PositiveSmallIntegerField(default=1)
    eingang = models.DateField("Eingang")
    bemerkung = models.TextField("Bemerkung", max_length=4000, blank=True)
    datei = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = InVertragQuerySet.as_manager()
    guards = [Frozen(("eingereicht",), mutable=("status",)), Frozen(DECIDED)]

    class Meta:
        ordering = ["-nummer"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "nummer"], name="meldung_nummer"),
            one_of("status", ("entwurf", *FROZEN), "meldung_status"),
            one_of("art", ["meldung", "fehlanzeige", "berichtigung"], "meldung_art"),
            one_of("herkunft", ["auftragnehmer", "papier", "auftraggeber"], "meldung_herkunft"),
        ]

    def __str__(self) -> str:
        return f"Monatsmeldung Nr. {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("gleitung:meldung", args=[self.pk])

    @property
    def zeitraum(self) -> str:
        return str(self.monat) if self.von == self.monat else f"{self.von} bis {self.monat}"

    @property
    def is_accepted(self) -> bool:
        return self.status == self.Status.ANGENOMMEN

    def content(self) -> dict[str, Any]:
        """All that is signed."""
        files = store.of(self).filter(purpose__in=SIGNED_FILES).values_list("name", "sha256")
        return {
            "vertrag": self.vertrag.nummer,
            **{name: getattr(self, name) for name in ("nummer", "art", "herkunft", "von", "monat")},
            "eingang": self.eingang,
            "bemerkung": self.bemerkung,
            "datei": self.datei.sha256 if self.datei else None,
            "anlagen": list(files),
            "zeilen": list(
                self.zeilen.values("nr", *Zeile.STATED, "ersetzt__meldung__nummer", "ersetzt__nr")
            ),
        }

    def content_hash(self) -> str:
        return digest(self.content())


class ZeileQuerySet(InVertragQuerySet["Zeile"]):
    def standing(self) -> Self:
        """Accepted, and not replaced by an accepted row."""
        return self.filter(meldung__status="angenommen").exclude(ersatz__meldung__status="angenommen")

    def priced(self) -> Self:
        """A row that was corrected to zero needs no price, so its month must hold nothing up."""
        return self.standing().filter(menge__gt=0)

    def live(self) -> Self:
        """What will stand once all that is submitted is accepted."""
        return self.filter(meldung__status__in=LIVE).exclude(ersatz__meldung__status__in=LIVE)


class Zeile(InVertrag):
    class Bezug(models.TextChoices):
        LV = "lv", "LV-Menge"
        STOFF = "stoff", "Stoffmenge"

    RANKS_A_MELDUNG = 10**7
    """`rang` is this times the number of the Meldung that first held the row, plus its place there."""
    STATED = (
        *("oz", "stoff", "monat", "datum", "menge", "einheit", "bezug", "beleg"),
        *("soll_monat", "nachunternehmer", "nachgewiesen", "bemerkung"),
    )

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="meldezeilen")
    meldung = models.ForeignKey(Monatsmeldung, models.PROTECT, related_name="zeilen")
    nr = models.PositiveIntegerField("Zeile")
    rang = models.BigIntegerField(help_text="Orders rows under a limit. A correction keeps its row's place.")
    eintrag = models.ForeignKey(Eintrag, models.PROTECT, related_name="zeilen")
    oz = models.CharField("OZ", max_length=60)
    stoff = models.CharField("Stoff", max_length=200)
    monat = MonthField("Monat")
    datum = models.DateField("Tag", null=True, blank=True)
    menge = models.DecimalField(**number("Menge", PLACES))
    einheit = models.CharField("Einheit", max_length=20, blank=True)
    bezug = models.CharField("Bezug", max_length=5, choices=Bezug, default=Bezug.LV)
    beleg = models.CharField("Beleg", max_length=200, blank=True)
    soll_monat = MonthField("Soll-Monat", null=True, blank=True)
    nachunternehmer = models.CharField("Nachunternehmer", max_length=200, blank=True)
    nachgewiesen = models.DecimalField(**number("Nachgewiesen in €", 2, null=True, blank=True))
    bemerkung = models.TextField("Bemerkung", max_length=1000, blank=True)
    ersetzt = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="ersatz")

    objects = ZeileQuerySet.as_manager()
    guards = [FrozenWith("meldung", FROZEN)]

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["meldung", "nr"], name="meldezeile_nr"),
            models.CheckConstraint(condition=Q(menge__gte=0), name="meldezeile_not_negative"),
            one_of("bezug", ["lv", "stoff"], "meldezeile_bezug"),
        ]

    def __str__(self) -> str:
        return f"{self.meldung}, Zeile {self.nr}"

    @property
    def stoffmenge(self) -> Decimal:
        return self.menge * self.eintrag.faktor if self.bezug == self.Bezug.LV else self.menge

    def copy(self, **changes: Any) -> "Zeile":
        """An unsaved row that states the same."""
        stated = {name: getattr(self, name) for name in self.STATED}
        return Zeile(eintrag=self.eintrag, **stated | changes)
