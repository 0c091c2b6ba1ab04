from typing import Self
from urllib.parse import urlencode

from django.db import models
from django.db.models import Q
from django.urls import reverse

from contracts.vertrag.lv.model import Art
from contracts.vertrag.models.vertrag import InVertrag, InVertragQuerySet, Vertrag
from foundation.db.fields import number
from foundation.db.guards import FrozenOnceUsed
from foundation.db.rows import one_of

ARTEN = {
    Art.NORMAL.value: "Normalposition",
    Art.PAUSCHAL.value: "Pauschalposition",
    Art.STUNDENLOHN.value: "Stundenlohn",
    Art.BEDARF.value: "Bedarfsposition",
    Art.WAHL.value: "Wahlposition",
    Art.ZUSCHLAG.value: "Zuschlag",
}
ON_CALL = (Art.BEDARF.value, Art.WAHL.value)


class Abrechnungsart(models.TextChoices):
    """The one kind of record that posts for a position; all others are evidence."""

    AUFMASS = "aufmass", "Aufmaß"
    SOLL_DATEN = "soll_daten", "Soll-Daten"
    WIEGESCHEIN = "wiegeschein", "Wiegeschein"
    STUNDENLOHN = "stundenlohn", "Stundenlohn"
    PAUSCHAL = "pauschal", "Pauschal"


class Nachtrag(InVertrag):
    class Status(models.TextChoices):
        ANGEBOTEN = "angeboten", "angeboten"
        BEAUFTRAGT = "beauftragt", "beauftragt"
        ABGELEHNT = "abgelehnt", "abgelehnt"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="nachtraege")
    nummer = models.PositiveIntegerField("Nr.")
    titel = models.CharField("Titel", max_length=200)
    begruendung = models.TextField("Begründung", blank=True)
    status = models.CharField("Stand", max_length=12, choices=Status, default=Status.ANGEBOTEN)
    angeboten_am = models.DateField("Angebot vom")
    entschieden_am = models.DateField("entschieden am", null=True, blank=True)
    durchgang = models.PositiveSmallIntegerField(default=1, editable=False)

    objects = InVertragQuerySet.as_manager()

    class Meta:
        ordering = ["nummer"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "nummer"], name="nachtrag_nummer"),
            one_of("status", ["angeboten", "beauftragt", "abgelehnt"], "nachtrag_status"),
        ]

    def __str__(self) -> str:
        return f"Nachtrag {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("vertrag:nachtrag", args=[self.pk])


class Abschnitt(InVertrag):
    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="abschnitte")
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="children")
    oz = models.CharField("OZ", max_length=60)
    sort_key = models.CharField(max_length=400, editable=False)
    titel = models.TextField("Titel")
    nachlass_prozent = models.DecimalField(**number("Nachlass in %", 6, null=True, blank=True))
    nachlass_betrag = models.DecimalField(**number("Nachlass in €", 2, null=True, blank=True))
    pauschale = models.DecimalField(**number("Abschnittspauschale in €", 2, null=True, blank=True))
    in_summe = models.BooleanField(default=True)

    objects = InVertragQuerySet.as_manager()

    class Meta:
        ordering = ["sort_key"]
        constraints = [models.UniqueConstraint(fields=["vertrag", "oz"], name="abschnitt_oz")]

    def __str__(self) -> str:
        return f"{self.oz} {self.titel}"

    def get_absolute_url(self) -> str:
        return f"{reverse('vertrag:lv', args=[self.vertrag_id])}?{urlencode({'q': self.oz})}"

    def edit_url(self) -> str:
        return reverse("vertrag:section-edit", args=[self.pk])


class PositionQuerySet(InVertragQuerySet["Position"]):
    def ordered_work(self) -> Self:
        """The Hauptauftrag and the Nachträge that were ordered."""
        return self.filter(Q(nachtrag=None) | Q(nachtrag__status=Nachtrag.Status.BEAUFTRAGT))

    def recordable(self) -> Self:
        """What a record may name. It can be measured before it is ordered or called off."""
        refused = Q(nachtrag__status=Nachtrag.Status.ABGELEHNT)
        return self.filter(entfaellt=False).exclude(refused).exclude(art=Art.ZUSCHLAG.value)

    def billable(self) -> Self:
        return self.ordered_work().recordable().exclude(art__in=ON_CALL, abgerufen_am=None)

    def on_call(self) -> Self:
        """What needs a call-off, whether it has had one or not: also the Zuschlag of a Wahl section."""
        kinds = Q(art__in=ON_CALL) | Q(art=Art.ZUSCHLAG.value, in_summe=False)
        return self.ordered_work().filter(kinds, entfaellt=False)

    def posted(self) -> Self:
        """With a row in the Mengenbuch, even if it was reversed."""
        return self.exclude(buchungen=None)


class Position(InVertrag):
    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="positionen")
    abschnitt = models.ForeignKey(Abschnitt, models.PROTECT, null=True, blank=True, related_name="positionen")
    nachtrag = models.ForeignKey(Nachtrag, models.PROTECT, null=True, blank=True, related_name="positionen")
    oz = models.CharField("OZ", max_length=60)
    sort_key = models.CharField(max_length=400, editable=False)
    kurztext = models.TextField("Kurztext")
    langtext = models.TextField("Langtext", blank=True)
    menge = models.DecimalField(**number("Menge", 3, null=True, blank=True))
    einheit = models.CharField("Einheit", max_length=20, blank=True)
    ep = models.DecimalField(**number("Einheitspreis", 3, null=True, blank=True))
    art = models.CharField("Art", max_length=12, choices=ARTEN, default=Art.NORMAL.value)
    abrechnungsart = models.CharField(
        "Abrechnungsart", max_length=12, choices=Abrechnungsart, default=Abrechnungsart.AUFMASS
    )
    in_summe = models.BooleanField("zählt zur Auftragssumme", default=True)
    entfaellt = models.BooleanField("entfällt", default=False)
    abgerufen_am = models.DateField("abgerufen am", null=True, blank=True)
    ersetzt_durch = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    nachlass_prozent = models.DecimalField(**number("Nachlass in %", 6, null=True, blank=True))
    zuschlag_prozent = models.DecimalField(**number("Zuschlag in %", 6, null=True, blank=True))
    zuschlag_basis = models.JSONField("Zuschlag auf", default=list, blank=True)
    zuschlag_teilmengen = models.JSONField(default=list, blank=True)
    betrag_laut_datei = models.DecimalField(**number("Betrag bei offener Menge", 2, null=True, blank=True))

    objects = PositionQuerySet.as_manager()
    guards = [FrozenOnceUsed("buchungen", ("id", "vertrag", "oz", "einheit"))]

    class Meta:
        ordering = ["sort_key"]
        indexes = [models.Index(fields=["vertrag", "sort_key"])]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "oz"], name="position_oz"),
            one_of("art", ARTEN, "position_art"),
            one_of("abrechnungsart", Abrechnungsart.values, "position_abrechnungsart"),
        ]

    def __str__(self) -> str:
        return f"{self.oz} {self.kurztext}"

    def get_absolute_url(self) -> str:
        return reverse("mengen:position", args=[self.pk])

    def edit_url(self) -> str:
        return reverse("vertrag:position-edit", args=[self.pk])

    @property
    def awaits_call_off(self) -> bool:
        on_call = self.art in ON_CALL or (self.art == Art.ZUSCHLAG and not self.in_summe)
        return on_call and not (self.abgerufen_am or self.entfaellt)
