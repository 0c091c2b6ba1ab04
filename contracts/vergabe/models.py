from decimal import Decimal
from functools import cached_property
from typing import Any, Self, TypeVar

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from contracts.vergabe import stored_lv
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import Behoerde, User
from foundation.accounts.roles import Role
from foundation.db.fields import number
from foundation.db.guards import Frozen, FrozenWith
from foundation.db.rows import one_of
from foundation.documents.models import Document

M = TypeVar("M", bound=models.Model)

AWARDED = ("vergeben",)
_NOT_NEGATIVE = [MinValueValidator(0)]
_POSITIVE = [MinValueValidator(Decimal("0.000001"), "Der Wert muss größer als null sein.")]


def _reason(label: str, help_text: str) -> dict[str, Any]:
    return {"verbose_name": label, "max_length": 2000, "blank": True, "help_text": help_text}


class VergabeQuerySet(models.QuerySet["Vergabe"]):
    def visible_to(self, user: User) -> Self:
        """The LV may run to megabytes, and is read when it is used."""
        own = self.filter(behoerde=user.behoerde_id).defer("stored_lv")
        return own if user.authority_roles else self.none()


class Vergabe(models.Model):
    """A tender. Only Verwaltung and Revision see it, and the award freezes it with all that it holds."""

    class Status(models.TextChoices):
        OFFEN = "offen", "offen"
        VERGEBEN = "vergeben", "vergeben"

    class Klausel(models.TextChoices):
        FB_225 = "225", "Formblatt 225"
        FB_225A = "225a", "Formblatt 225a"
        FB_376B = "376-B", "Formblatt 376-B"
        KEINE = "keine", "keine (Festpreise)"

    behoerde = models.ForeignKey(Behoerde, models.PROTECT, related_name="+")
    status = models.CharField("Stand", max_length=8, choices=Status, default=Status.OFFEN)
    nummer = models.CharField("Vergabenummer", max_length=40)
    bezeichnung = models.CharField("Bezeichnung", max_length=200)
    baustelle = models.CharField("Baustelle", max_length=200, blank=True)
    schaetzwert = models.DecimalField(
        **number("Geschätzte Auftragssumme netto in €", 2, validators=_POSITIVE)
    )
    versand = models.DateField("Versand der Unterlagen")
    angebotsfrist = models.DateField("Ende der Angebotsfrist")
    eroeffnung = models.DateField("Eröffnung der Angebote")
    fertigstellung = models.DateField("Fertigstellung")

    klausel = models.CharField(
        "Stoffpreisgleitklausel",
        max_length=5,
        choices=Klausel,
        default=Klausel.FB_225,
        help_text="225: Sie setzen den Basiswert. 225a: Der Bieter nennt ihn. 376-B: Treibstoff beim Nassbaggern.",
    )
    hafen = models.CharField("Bunkerhafen", max_length=100, blank=True, help_text="Nur bei 376-B.")
    ebv = models.DecimalField(
        **number("EBV-Beitrag in €/t", 2, null=True, blank=True, validators=_NOT_NEGATIVE),
        help_text="Nur bei 376-B: der Beitrag an den Erdölbevorratungsverband.",
    )
    bundesfernstrasse = models.BooleanField("Maßnahme im Bundesfernstraßenbau", default=False)
    grund_kurze_frist = models.TextField(
        **_reason(
            "Grund für eine kürzere Bauzeit", "Nur bei 6 bis 9 Monaten: Warum ist das Wagnis besonders hoch?"
        )
    )
    nebenangebote = models.BooleanField("Nebenangebote sind zugelassen", default=True)
    verzicht_ausgeschlossen = models.BooleanField(
        "Die Aufforderung zur Angebotsabgabe schließt Nebenangebote aus, die auf die Klausel verzichten",
        default=False,
    )
    grund_ausschluss = models.TextField(
        **_reason("Grund für den Ausschluss aller Nebenangebote", "Nur wenn keine zugelassen sind.")
    )
    erlass = models.CharField("Erlass", max_length=200, blank=True, help_text="Nur bei anderen Schwellen.")
    mindestmonate = models.PositiveSmallIntegerField("Bauzeit in Monaten", default=10)
    ausnahmemonate = models.PositiveSmallIntegerField("Im Ausnahmefall", default=6)
    mindestanteil = models.DecimalField(
        **number("Stoffkostenanteil in %", 3, default=Decimal(1), validators=_NOT_NEGATIVE)
    )

    stored_lv = models.JSONField(default=dict, blank=True)
    mit_bedarf = models.BooleanField(default=True)
    unwesentlich = models.JSONField(default=list, blank=True)
    wahlgruppen = models.JSONField(default=list, blank=True)

    vertrag = models.OneToOneField(Vertrag, models.PROTECT, null=True, blank=True, related_name="+")
    grund_zuschlag = models.TextField(blank=True)
    # The first counts changes to the plan, the second to bids and scoring; a PDF notes both.
    version = models.PositiveIntegerField(default=0)
    version_wertung = models.PositiveIntegerField(default=0)

    objects = VergabeQuerySet.as_manager()
    guards = [Frozen(AWARDED)]

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["behoerde", "nummer"], name="vergabe_nummer"),
            one_of("status", ["offen", "vergeben"], "vergabe_status"),
        ]

    def __str__(self) -> str:
        return f"{self.nummer} {self.bezeichnung}"

    def get_absolute_url(self) -> str:
        return reverse("vergabe:detail", args=[self.pk])

    @property
    def akte(self) -> str:
        return f"vergabe:{self.pk}"

    def roles_of(self, user: User) -> frozenset[Role]:
        return self.behoerde.roles_of(user)

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OFFEN

    @property
    def has_klausel(self) -> bool:
        return self.klausel != self.Klausel.KEINE

    @cached_property
    def lv(self) -> Lv:
        return stored_lv.load(self.stored_lv)


class InVergabeQuerySet(models.QuerySet[M]):
    def visible_to(self, user: User) -> Self:
        return self.filter(vergabe__in=Vergabe.objects.visible_to(user))


class InVergabe(models.Model):
    vergabe: Any
    vergabe_id: Any

    class Meta:
        abstract = True

    @property
    def akte(self) -> str:
        return f"vergabe:{self.vergabe_id}"

    def roles_of(self, user: User) -> frozenset[Role]:
        return self.vergabe.roles_of(user)


class Stoff(InVergabe):
    """A material of the planned Verzeichnis, with one Basiswert for all its positions."""

    ZEITPUNKTE = {name: name for name in ("Einbau", "Lieferung", "Verwendung")}
    TREIBSTOFFE = {"bunker": "MGO oder IFO", "diesel": "Diesel"}

    vergabe = models.ForeignKey(Vergabe, models.PROTECT, related_name="stoffe")
    name = models.CharField("Stoff", max_length=100)
    gp_nummer = models.CharField(
        "GP-Nummer",
        max_length=40,
        blank=True,
        help_text="Die Nummer des Index bei Destatis, etwa 24 10 62 100.",
    )
    einheit = models.CharField("Einheit des Stoffes", max_length=20, default="t")
    zeitpunkt = models.CharField("Abrechnungszeitpunkt", max_length=10, choices=ZEITPUNKTE, default="Einbau")
    treibstoff = models.CharField("Treibstoff", max_length=6, choices=TREIBSTOFFE, blank=True)
    dichte = models.DecimalField(
        **number("Dichte in t/m³", 4, null=True, blank=True, validators=_POSITIVE),
        help_text="Nur für Diesel, dessen Preise Sie in €/m³ angeben.",
    )
    preisrisiko = models.TextField(**_reason("Preisrisiko", "Warum lässt sich der Preis nicht kalkulieren?"))
    betriebsstoff = models.BooleanField("Betriebsstoff", default=False)
    grund_betriebsstoff = models.TextField(
        **_reason("Grund für die Gleitung eines Betriebsstoffs", "Betriebsstoffe gleiten nur ausnahmsweise.")
    )
    zustimmung = models.CharField(
        "Zustimmung des Ministeriums",
        max_length=200,
        blank=True,
        help_text="Datum und Aktenzeichen. Unnötig für Flachstahl, Betonstahl, Schutzplanken und Asphalt.",
    )
    aus_ausschreibungen = models.BooleanField(
        "Die Preise stammen aus vergleichbaren Ausschreibungen, nicht von Lieferanten", default=False
    )
    grund_herkunft = models.TextField(
        **_reason("Grund dafür", "Warum sind von Lieferanten keine wertbaren Preise zu erwarten?")
    )

    objects = InVergabeQuerySet.as_manager()
    guards = [FrozenWith("vergabe", AWARDED)]

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["vergabe", "name"], name="vergabe_stoff_name")]

    def __str__(self) -> str:
        return self.name


class Preisangabe(models.Model):
    vergabe = models.ForeignKey(Vergabe, models.PROTECT, related_name="+")
    stoff = models.ForeignKey(Stoff, models.PROTECT, related_name="preise")
    von = models.CharField("Lieferant oder Ausschreibung", max_length=200)
    preis = models.DecimalField(**number("Preis netto in €", 4))

    guards = [FrozenWith("vergabe", AWARDED)]

    class Meta:
        ordering = ["pk"]


class StoffPosition(models.Model):
    vergabe = models.ForeignKey(Vergabe, models.PROTECT, related_name="stoffpositionen")
    stoff = models.ForeignKey(Stoff, models.PROTECT, related_name="positionen")
    oz = models.CharField("OZ", max_length=60)
    faktor = models.DecimalField(**number("Stoff je LV-Einheit", 6, validators=_POSITIVE))
    stoffkosten = models.DecimalField(
        **number("Stoffkosten in €", 2, null=True, blank=True, validators=_NOT_NEGATIVE)
    )
    fertigstellung = models.DateField("fertig am", null=True, blank=True)
    behelf = models.BooleanField("Baustelleneinrichtung oder Behelf", default=False)

    guards = [FrozenWith("vergabe", AWARDED)]

    class Meta:
        ordering = ["pk"]


class Angebot(InVergabe):
    vergabe = models.ForeignKey(Vergabe, models.PROTECT, related_name="angebote")
    bieter = models.CharField("Bieter", max_length=200)
    stored_lv = models.JSONField(default=dict, blank=True)
    lohngleitung = models.DecimalField(
        **number("Lohngleitung", 2, default=Decimal(0), validators=_NOT_NEGATIVE)
    )
    stoffpreise = models.JSONField(default=dict, blank=True)
    """Under Formblatt 225a: the bidder's material prices, by the id of the Stoff."""
    ausschluss = models.TextField(max_length=2000, blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")
    beauftragt = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=0)

    objects = InVergabeQuerySet.as_manager()
    guards = [FrozenWith("vergabe", AWARDED)]

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["vergabe", "bieter"], name="angebot_bieter")]

    def __str__(self) -> str:
        return self.bieter

    def get_absolute_url(self) -> str:
        return reverse("vergabe:wertung", args=[self.vergabe_id])

    @cached_property
    def lv(self) -> Lv:
        """Prices and discounts, without the tender's texts."""
        return stored_lv.load(self.stored_lv)

    def stoffpreis(self, stoff: Stoff) -> Decimal | None:
        price = self.stoffpreise.get(str(stoff.pk))
        return None if price is None else Decimal(price)
