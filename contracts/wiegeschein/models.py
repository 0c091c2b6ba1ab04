from collections.abc import Iterable
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse

from contracts.mengen import ledger
from contracts.mengen.models import FROZEN, Nachweis, Posting
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag, VertragQuerySet
from contracts.wiegeschein.reader import TONNES, Waage
from foundation.accounts.models import User
from foundation.db.fields import number
from foundation.db.guards import FrozenWith
from foundation.db.rows import one_of
from foundation.documents import store
from foundation.documents.models import Document
from foundation.money import round_quantity
from foundation.tabular.columns import name_key
from foundation.units import normalise_unit
from foundation.web.notices import Flag, WorkItem

WAAGEN = {
    Waage.FAHRZEUG.value: "Fahrzeugwaage",
    Waage.SCHAUFELLADER.value: "Schaufellader-Waage",
    Waage.FOERDERBAND.value: "Förderband-Waage",
}
PROOF = "entsorgung"
"""The purpose of a stored disposal proof."""


class Belegart(models.TextChoices):
    WIEGESCHEIN = "wiegeschein", "Wiegeschein"
    LIEFERSCHEIN = "lieferschein", "Lieferschein oder Frachtbrief"
    AUFHEBUNG = "aufhebung", "Aufhebung des Scheins"
    """Replaces a ticket that should never have been signed, such as a duplicate, and posts nothing."""


class Wiegeschein(Nachweis):
    """One delivery (V 450 no. 3.2). All masses are in tonnes; `ort` is the Verwendungsstelle."""

    belegart = models.CharField("Beleg", max_length=12, choices=Belegart, default=Belegart.WIEGESCHEIN)
    scheinnummer = models.CharField("Eingedruckte Nummer", max_length=40)
    position = models.ForeignKey(Position, models.PROTECT, related_name="wiegescheine")
    uhrzeit = models.TimeField("Uhrzeit", null=True, blank=True)
    lieferwerk = models.CharField("Lieferwerk", max_length=200)
    baustelle = models.CharField("Baustelle", max_length=200)
    waegegut = models.CharField("Wägegut", max_length=200)
    fahrzeug = models.CharField("Fahrzeug", max_length=40, blank=True)
    waage = models.CharField("Waage", max_length=14, choices=WAAGEN, default=Waage.FAHRZEUG.value)
    brutto = models.DecimalField(**number("Brutto", 3, null=True, blank=True))
    tara = models.DecimalField(**number("Tara", 3, null=True, blank=True))
    netto = models.DecimalField(**number("Netto", 3))
    schaufeln = models.PositiveIntegerField("Schaufeln", null=True, blank=True)
    geeicht = models.BooleanField("Eicherklärung und Unterschrift des Bedienpersonals", default=False)
    zulaessige_gesamtmasse = models.DecimalField(**number("Zulässige Gesamtmasse", 3, null=True, blank=True))
    kontrollwaegung = models.BooleanField("Kontrollwägung", default=False)
    abfallschluessel = models.CharField("Abfallschlüssel", max_length=10, blank=True)
    umrechnung = models.DecimalField(**number("Tonnen je Einheit der OZ", 6, null=True, blank=True))
    umrechnung_grund = models.CharField("Grundlage der Umrechnung", max_length=200, blank=True)

    # Set by `complete`.
    einheit = models.CharField("Einheit", max_length=20, editable=False)
    menge = models.DecimalField(**number("Menge", 3, editable=False))
    nummer_key = models.CharField(max_length=400, editable=False, db_index=True)
    fahrzeug_key = models.CharField(max_length=400, editable=False, db_index=True)

    replaced = False
    """Annotated by `days.visible`."""

    guards: ClassVar[list[Any]] = [FrozenWith("nachweis_ptr", FROZEN)]

    ABRECHNUNGSARTEN = (Abrechnungsart.WIEGESCHEIN,)
    STATED = (
        *("belegart", "scheinnummer", "uhrzeit", "lieferwerk", "baustelle", "waegegut", "fahrzeug", "waage"),
        *("brutto", "tara", "netto", "schaufeln", "geeicht", "zulaessige_gesamtmasse", "kontrollwaegung"),
        *("abfallschluessel", "umrechnung", "umrechnung_grund"),
    )

    class Meta:
        verbose_name = "Wiegeschein"
        constraints = [
            models.CheckConstraint(condition=Q(netto__gt=0), name="wiegeschein_netto"),
            one_of("belegart", Belegart.values, "wiegeschein_belegart"),
            one_of("waage", WAAGEN, "wiegeschein_waage"),
        ]

    def edit_url(self) -> str:
        return reverse("wiegeschein:edit", args=[self.pk])

    def replace_url(self) -> str:
        return reverse("wiegeschein:replace", args=[self.pk])

    def day_url(self) -> str:
        return reverse("wiegeschein:tag", args=[self.vertrag_id, self.datum])

    @property
    def is_weighed_empty(self) -> bool:
        """Loader and belt scales state the net mass alone."""
        return self.waage == Waage.FAHRZEUG

    @property
    def annuls(self) -> bool:
        return self.belegart == Belegart.AUFHEBUNG

    @property
    def stand(self) -> str:
        return "ersetzt" if self.replaced else self.get_status_display()

    @property
    def proofs(self) -> QuerySet[Document]:
        return store.of(self, PROOF)

    def complete(self) -> None:
        """Work out what follows from the entries of a ticket that has no fault."""
        if self.brutto is not None and self.tara is not None:
            self.netto = self.brutto - self.tara
        self.einheit = self.position.einheit
        self.menge = round_quantity(self.netto / (self.umrechnung or TONNES[normalise_unit(self.einheit)]))
        if self.annuls:
            self.menge = Decimal(0)
        self.set_keys()

    def set_keys(self) -> None:
        """Numbers and vehicles compare without case, spacing and punctuation; 9 sorts before 10."""
        self.nummer_key, self.fahrzeug_key = sort_key(self.scheinnummer), name_key(self.fahrzeug)[:400]

    def own_content(self) -> dict[str, Any]:
        return {"oz": self.position.oz} | {
            name: getattr(self, name) for name in (*self.STATED, "einheit", "menge")
        }

    def postings(self) -> Iterable[Posting]:
        text = f"{self.scheinnummer}: {self.waegegut}"
        return [] if self.annuls else [Posting(self.position, self.datum, self.menge, text=text)]

    @classmethod
    def take_up_evidence(cls, user: User, vertrag: Vertrag, positions: set[int]) -> None:
        scheine = cls.objects.in_force().filter(position__in=positions)
        ledger.post_evidence(user, scheine.select_related("position").order_by("pk"), positions)

    # The modules behind the remaining hooks import this one.

    def check_complete(self) -> None:
        from contracts.wiegeschein import checks

        checks.check_for_signing(self)

    def flags(self) -> Iterable[Flag]:
        from contracts.wiegeschein import flags

        counts = self.status != self.Status.VERWORFEN and not self.replaced_by
        return flags.of_tickets(self.vertrag, [self] if counts else [])

    @classmethod
    def flags_in(cls, vertrag: Vertrag) -> Iterable[Flag]:
        from contracts.wiegeschein import flags

        return flags.of_vertrag(vertrag)

    @classmethod
    def work_items(cls, user: User, vertraege: VertragQuerySet) -> Iterable[WorkItem]:
        from contracts.wiegeschein import days

        return days.work_items(user, vertraege)
