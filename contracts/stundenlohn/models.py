from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from contracts.mengen import ledger
from contracts.mengen.models import FINAL, FROZEN, HALF_SIGNED, Nachweis, Posting
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag
from foundation import german
from foundation.accounts.models import User
from foundation.db.fields import number
from foundation.db.guards import AppendOnly, FrozenWith
from foundation.db.rows import one_of
from foundation.deadlines import Deadline, werktage_after
from foundation.errors import Refusal
from foundation.web.notices import Flag

WERKTAGE = 6
REOPENED_PAPER = Q(status=Nachweis.Status.ENTWURF, partei=Nachweis.Partei.AG, eingang__isnull=False)


class Stundenlohnzettel(Nachweis):
    """One working day's hours and costs (V 450 no. 5.1)."""

    leistung = models.CharField("Art der Leistung", max_length=500)
    rueckgabe = models.DateField("Kopie des Papiers zurückgegeben am", null=True, editable=False)
    fristablauf = models.DateField("anerkannt mit Ablauf des", null=True, editable=False)

    guards: ClassVar[list[Any]] = [
        FrozenWith("nachweis_ptr", HALF_SIGNED, mutable=("fristablauf",)),
        FrozenWith("nachweis_ptr", FINAL),
    ]

    ABRECHNUNGSARTEN = (Abrechnungsart.STUNDENLOHN,)

    class Meta:
        verbose_name = "Stundenlohnzettel"

    def edit_url(self) -> str:
        return reverse("stundenlohn:edit", args=[self.pk])

    def replace_url(self) -> str:
        return reverse("stundenlohn:replace", args=[self.pk])

    @property
    def deadline(self) -> Deadline | None:
        """Six Werktage from receipt (§ 15 Abs. 3 VOB/B)."""
        return werktage_after(self.eingang, WERKTAGE, self.vertrag.land) if self.eingang else None

    @property
    def is_reopened_paper(self) -> bool:
        """Staff took a paper that they had received back into their draft. That does not return it."""
        return (self.status, self.partei) == (self.Status.ENTWURF, self.Partei.AG) and bool(self.eingang)

    @property
    def running(self) -> Deadline | None:
        """The deadline while it counts: the sheet is with the authority and was not returned in time."""
        deadline = self.deadline if self.status == self.Status.WARTET_AG or self.is_reopened_paper else None
        return None if deadline and self.rueckgabe and self.rueckgabe <= deadline.ends else deadline

    @property
    def expired_on(self) -> date | None:
        """The last day of a deadline that has passed, until the acceptance is recorded. A draft cannot post."""
        deadline = None if self.is_reopened_paper else self.running
        return deadline.ends if deadline and deadline.ends < timezone.localdate() else None

    def due(self) -> date | None:
        return deadline.warn_by if (deadline := self.running) else None

    def check_open(self) -> None:
        if day := self.expired_on:
            raise Refusal(
                f"{self} wurde nicht fristgerecht zurückgegeben und gilt mit Ablauf des {german.day(day)} als "
                "anerkannt (§ 15 Abs. 3 VOB/B). Er wird in Kürze gebucht und lässt sich dann nur noch ersetzen."
            )

    @property
    def objections(self) -> list["Einwendung"]:
        """Those of the current round, oldest first."""
        return list(self.einwendungen.filter(durchgang=self.durchgang))

    @property
    def lines(self) -> list["Stundenzeile"]:
        """Each with the last objection to it. Objections that were not returned in time have no effect."""
        latest = {} if self.fristablauf else {each.nr: each for each in self.objections}
        lines = list(self.zeilen.select_related("position").defer("position__langtext"))
        for line in lines:
            line.einwendung = latest.get(line.nr)
        return lines

    def own_content(self) -> dict[str, Any]:
        """Without objections this is what the contractor signed."""
        fields = ("nr", "art", "bezeichnung", "merkmal", "menge", "einheit")
        content: dict[str, Any] = {
            "leistung": self.leistung,
            "rueckgabe": self.rueckgabe,
            "zeilen": list(self.zeilen.values(*fields, oz=models.F("position__oz"))),
        }
        if not self.fristablauf and (objections := self.objections):
            content["einwendungen"] = [
                {"nr": each.nr, "anerkannt": each.anerkannt, "grund": each.grund} for each in objections
            ]
        return content

    def postings(self) -> Iterable[Posting]:
        return [
            Posting(line.position, self.datum, line.anerkannt, str(line.nr), line.bezeichnung)
            for line in self.lines
            if line.anerkannt
        ]

    @classmethod
    def take_up_evidence(cls, user: User, vertrag: Vertrag, positions: set[int]) -> None:
        sheets = cls.objects.in_force().filter(zeilen__position__in=positions)
        ledger.post_evidence(user, sheets.distinct().order_by("pk"), positions)

    # The modules behind the remaining hooks import this one.

    def check_complete(self) -> None:
        from contracts.stundenlohn import checks

        checks.check_sheet(self, self.lines)

    def on_status(self, user: User | None) -> None:
        from contracts.stundenlohn import clock

        clock.after_step(user, self)

    def flags(self) -> Iterable[Flag]:
        from contracts.stundenlohn import flags

        return flags.of_sheet(self)

    @classmethod
    def flags_in(cls, vertrag: Vertrag) -> Iterable[Flag]:
        from contracts.stundenlohn import flags

        return flags.of_vertrag(vertrag)


class Art(models.TextChoices):
    ARBEIT = "arbeit", "Arbeitskraft"
    GERAET = "geraet", "Gerät"
    STOFF = "stoff", "Stoff"
    TRANSPORT = "transport", "Fuhr-/Ladeleistung"
    VORHALTUNG = "vorhaltung", "Vorhaltung"
    SONDERKOSTEN = "sonderkosten", "Sonderkosten"


IN_HOURS = (Art.ARBEIT, Art.GERAET)


class Stundenzeile(models.Model):
    zettel = models.ForeignKey(Stundenlohnzettel, models.PROTECT, related_name="zeilen")
    nr = models.PositiveIntegerField()
    art = models.CharField("Art", max_length=12, choices=Art, default=Art.ARBEIT)
    position = models.ForeignKey(Position, models.PROTECT, related_name="stundenzeilen")
    bezeichnung = models.CharField("Name oder Bezeichnung", max_length=200)
    merkmal = models.CharField("Lohngruppe oder Kenngröße", max_length=200, blank=True)
    menge = models.DecimalField(**number("Menge", 3))
    einheit = models.CharField("Einheit", max_length=20, blank=True)

    einwendung: "Einwendung | None" = None

    guards = [FrozenWith("zettel", FROZEN)]

    class Meta:
        ordering = ["nr"]
        constraints = [
            models.UniqueConstraint(fields=["zettel", "nr"], name="stundenzeile_nr"),
            models.CheckConstraint(condition=Q(menge__gt=0), name="stundenzeile_menge"),
            one_of("art", Art.values, "stundenzeile_art"),
        ]

    @property
    def anerkannt(self) -> Decimal:
        return self.einwendung.anerkannt if self.einwendung else self.menge


class Einwendung(models.Model):
    """An objection to a line (V 450 no. 5.2). A later one takes the place of an earlier one, which stays."""

    zettel = models.ForeignKey(Stundenlohnzettel, models.PROTECT, related_name="einwendungen")
    durchgang = models.PositiveSmallIntegerField()
    nr = models.PositiveIntegerField("Zeile")
    anerkannt = models.DecimalField(**number("anerkannte Menge", 3))
    grund = models.CharField("Grund", max_length=500)
    person = models.CharField(max_length=200)
    time = models.DateTimeField(default=timezone.now)

    guards = [AppendOnly(), FrozenWith("zettel", ("entwurf", "wartet_an", *FINAL))]

    class Meta:
        ordering = ["pk"]
        constraints = [models.CheckConstraint(condition=Q(anerkannt__gte=0), name="einwendung_menge")]
