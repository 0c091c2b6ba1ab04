"""The signed sources of a Mengenberechnung: measurements (V 450 no. 2) and released drawings (no. 7)."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any, Self

from django.core.paginator import Page, Paginator
from django.db import models
from django.urls import reverse

from contracts.aufmass.stations import station
from contracts.mengen.models import FROZEN, Nachweis
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Position, Vertrag
from foundation import german
from foundation.accounts.models import User
from foundation.db.fields import MonthField, number
from foundation.db.guards import AppendOnly, FrozenWith
from foundation.web.notices import Flag

LINES_A_PAGE = 200
SIGNED = Nachweis.Status.UNTERZEICHNET


class Blatt(models.Model):
    """What both kinds of sheet share. The hooks import late, since the rules behind them need these models."""

    messungen: Any
    datum: Any

    monat = MonthField("Monat der Leistung")
    dritter = models.CharField(
        "Kostenträger (Dritter)",
        max_length=200,
        blank=True,
        help_text="Nur wenn ein Dritter diese Leistung bezahlt. Sie gehört dann auf ein eigenes Blatt.",
    )

    class Meta:
        abstract = True

    @property
    def posting_day(self) -> date:
        return min(self.datum, self.monat.last_day)

    def _shown_lines(self) -> "models.QuerySet[Messung]":
        related = ("position", "abschnitt", "ersetzt__blatt", "zuordnung__position")
        return self.messungen.select_related(*related).prefetch_related("ersatz__blatt")

    @cached_property
    def lines(self) -> list["Messung"]:
        return list(self._shown_lines())

    def turn_to(self, page: str | None) -> Page:
        found = Paginator(self._shown_lines(), LINES_A_PAGE).get_page(page)
        self.lines = list(found)
        return found

    def own_content(self) -> dict[str, Any]:
        lines = self.messungen.select_related("position", "abschnitt", "ersetzt__blatt")
        return {"monat": self.monat, "dritter": self.dritter, "zeilen": [line.content() for line in lines]}

    def edit_url(self) -> str:
        return reverse("aufmass:edit", args=[self.pk])

    def replace_url(self) -> str:
        return reverse("aufmass:replace", args=[self.pk])

    @property
    def is_replacement(self: Any) -> bool:
        return self.ersetzt_id is not None or self.messungen.exclude(ersetzt=None).exists()

    @classmethod
    def take_up_evidence(cls: Any, user: User, vertrag: Vertrag, positions: set[int]) -> None:
        from contracts.aufmass.services.effects import reopen_evidence

        reopen_evidence(user, vertrag, cls, positions)

    def check_complete(self: Any) -> None:
        from contracts.aufmass.checks import check_for_signing

        check_for_signing(self)

    def on_status(self: Any, user: User | None) -> None:
        from contracts.aufmass.services.effects import follow_sheet

        follow_sheet(user, self)

    def flags(self: Any) -> Iterable[Flag]:
        from contracts.aufmass.flags import of_sheet

        return of_sheet(self)


class Aufmassblatt(Blatt, Nachweis):
    class Verfahren(models.TextChoices):
        HAND = "hand", "von Hand"
        GERAET = "geraet", "selbstregistrierendes Messgerät"
        GPS = "gps", "GPS"

    anschluss = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="fortsetzungen")
    pauschal = models.BooleanField(default=False, editable=False)
    aus_datei = models.BooleanField(default=False, editable=False)
    verfahren = models.CharField("Gemessen", max_length=6, choices=Verfahren, default=Verfahren.HAND)
    geraet = models.CharField("Messgerät", max_length=200, blank=True, help_text="Typ und Seriennummer.")
    genauigkeit = models.CharField(
        "Genauigkeitsprüfung",
        max_length=400,
        blank=True,
        help_text="Bekannte Punkte und Abweichung, vor und nach der Messung.",
    )
    gelaende = models.BooleanField("Es ist eine Geländeaufnahme (Voraussetzung für GPS)", default=False)

    guards = [FrozenWith("nachweis_ptr", FROZEN)]

    ABRECHNUNGSARTEN = (Abrechnungsart.AUFMASS, Abrechnungsart.PAUSCHAL)

    class Meta:
        verbose_name = "Aufmaßblatt"

    def own_content(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("verfahren", "geraet", "genauigkeit", "gelaende")}
        return super().own_content() | own | {"anschluss": self.anschluss.nummer if self.anschluss else None}

    @property
    def is_replaceable(self) -> bool:
        return not self.aus_datei

    @classmethod
    def flags_in(cls, vertrag: Vertrag) -> Iterable[Flag]:
        """Those of the Soll-Daten and the Mengenberechnungen too."""
        from contracts.aufmass.flags import of_vertrag

        return of_vertrag(vertrag)


class Sollblatt(Blatt, Nachweis):
    zeichnung = models.CharField("Zeichnung", max_length=200, help_text="Plannummer, Titel und Index.")
    freigabe_am = models.DateField("Freigegeben am")
    freigabe_durch = models.CharField("Freigegeben durch", max_length=200)
    kontrolliert = models.BooleanField(
        "Die Zeichnung ist die aktuelle, ihre Maße sind kontrolliert und mit der Ausführung verglichen",
        default=False,
    )

    guards = [FrozenWith("nachweis_ptr", FROZEN)]

    ABRECHNUNGSARTEN = (Abrechnungsart.SOLL_DATEN,)

    class Meta:
        verbose_name = "Soll-Daten-Blatt"

    def own_content(self) -> dict[str, Any]:
        names = ("zeichnung", "freigabe_am", "freigabe_durch", "kontrolliert")
        return super().own_content() | {name: getattr(self, name) for name in names}


class MessungQuerySet(models.QuerySet["Messung"]):
    def valid(self) -> Self:
        """Replaced neither alone nor with its sheet. That lasts, also when the replacement is replaced."""
        return self.exclude(ersatz__blatt__status=SIGNED).exclude(blatt__ersatz__status=SIGNED)

    def in_force(self) -> Self:
        return self.filter(blatt__status=SIGNED).valid()


class Messung(models.Model):
    """A line of a sheet. It has no field for a computed result (no. 2.1)."""

    blatt = models.ForeignKey(Nachweis, models.PROTECT, related_name="messungen")
    nr = models.PositiveIntegerField()
    position = models.ForeignKey(Position, models.PROTECT, null=True, related_name="messungen")
    text = models.TextField(blank=True)
    von = models.DecimalField(**number("Station von", 3, null=True))
    bis = models.DecimalField(**number("Station bis", 3, null=True))
    anzahl = models.DecimalField(**number("Anzahl", 3, null=True))
    laenge = models.DecimalField(**number("Länge", 3, null=True))
    breite = models.DecimalField(**number("Breite", 3, null=True))
    hoehe = models.DecimalField(**number("Höhe", 3, null=True))
    ansatz = models.TextField("Wert oder weitere Maße", blank=True)
    ist = models.DecimalField(**number("Ist-Menge", 3, null=True))
    # Progress on a Pauschale: of the position, else of the section, else of the whole contract (no. 8.1).
    prozent = models.DecimalField(**number("Fortschritt in %", 3, null=True))
    abschnitt = models.ForeignKey(Abschnitt, models.PROTECT, null=True, related_name="+")
    ersetzt = models.ForeignKey("self", models.PROTECT, null=True, related_name="ersatz")

    objects = MessungQuerySet.as_manager()
    guards = [FrozenWith("blatt", FROZEN)]

    ENTERED = ("text", "von", "bis", "anzahl", "laenge", "breite", "hoehe", "ansatz", "ist", "prozent")

    class Meta:
        ordering = ["blatt_id", "nr"]
        constraints = [models.UniqueConstraint(fields=["blatt", "nr"], name="messung_nr")]

    def __str__(self) -> str:
        return f"{self.blatt}, Zeile {self.nr}"

    def content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("nr", *self.ENTERED)} | {
            "oz": self.position.oz if self.position else None,
            "abschnitt": self.abschnitt.oz if self.abschnitt else None,
            "ersetzt": self.ersetzt.short if self.ersetzt else None,
        }

    @property
    def short(self) -> str:
        """How a person cites it: `3/2`, or `S3/2` on a Soll-Daten-Blatt."""
        return f"{'S' if self.blatt.art == 'sollblatt' else ''}{self.blatt.nummer}/{self.nr}"

    def get_absolute_url(self) -> str:
        return f"{self.blatt.get_absolute_url()}?page={(self.nr - 1) // LINES_A_PAGE + 1}#zeile-{self.nr}"

    @property
    def is_from_file(self) -> bool:
        return getattr(self.blatt.specific, "aus_datei", False)

    @property
    def stations(self) -> str:
        return " bis ".join(station(value) for value in (self.von, self.bis) if value is not None)

    @property
    def product(self) -> str:
        """The measurements as a Rechenansatz, without the Anzahl."""
        parts = [german.typed(value) for value in (self.laenge, self.breite, self.hoehe) if value is not None]
        if self.ansatz:
            plain = self.ansatz.replace(",", "").isdigit()
            parts.append(self.ansatz if plain or not parts else f"({self.ansatz.strip('= ')})")
        return "*".join(parts) or "1"

    @property
    def replaced_by(self) -> "Messung | None":
        return next((line for line in self.ersatz.all() if line.blatt.is_signed), None)

    @property
    def target(self) -> Position | None:
        """Its position, or the one that it was assigned to later."""
        return self.position or (self.zuordnung.position if hasattr(self, "zuordnung") else None)


class Zuordnung(models.Model):
    """Ends the reservation on work that was measured without an OZ (nos. 2.7 and 6.2)."""

    messung = models.OneToOneField(Messung, models.PROTECT, related_name="zuordnung")
    position = models.ForeignKey(Position, models.PROTECT, related_name="+")

    guards = [AppendOnly()]
