from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar, Self

from django.core.paginator import Page
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from contracts.vertrag.models import InVertrag, InVertragQuerySet, Position, Vertrag, VertragQuerySet
from foundation.accounts.models import User
from foundation.db.fields import MonthField, number
from foundation.db.guards import AppendOnly, Frozen, FrozenWith
from foundation.db.rows import digest, one_of
from foundation.documents.models import Document
from foundation.web.notices import Flag, WorkItem

HALF_SIGNED = ("wartet_ag", "wartet_an")
FINAL = ("unterzeichnet", "verworfen")
SUBMITTED = (*HALF_SIGNED, "unterzeichnet")
FROZEN = HALF_SIGNED + FINAL
"""From the first signature on, a record's content and lines are frozen."""


@dataclass(frozen=True)
class Posting:
    """What a record wants in the Mengenbuch."""

    position: Position
    datum: date
    """The day of the work; an invoice's Stichtag cuts off by it."""
    menge: Decimal
    zeile: str = ""
    """The record's own key for the line, by which it can be reversed."""
    text: str = ""
    dritter: str = ""


class NachweisQuerySet(InVertragQuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        rows = super().visible_to(user)
        if user.is_contractor:
            return rows.exclude(partei=Nachweis.Partei.AG, status__in=["entwurf", "verworfen"])
        return rows

    def signed(self) -> Self:
        return self.filter(status=Nachweis.Status.UNTERZEICHNET)

    def in_force(self) -> Self:
        """Signed, and not replaced as a whole."""
        return self.signed().exclude(ersatz__status=Nachweis.Status.UNTERZEICHNET)

    def submitted(self) -> Self:
        """Those that both parties know of; a replacement stands for the record it replaces."""
        return self.filter(status__in=SUBMITTED).exclude(ersatz__status__in=SUBMITTED)


class Nachweis(InVertrag):
    """What all site records share. Each kind is a child model that overrides the hooks at the end."""

    class Status(models.TextChoices):
        ENTWURF = "entwurf", "Entwurf"
        WARTET_AG = "wartet_ag", "wartet auf Bauüberwachung"
        WARTET_AN = "wartet_an", "wartet auf Auftragnehmer"
        UNTERZEICHNET = "unterzeichnet", "unterzeichnet"
        VERWORFEN = "verworfen", "verworfen"

    class Partei(models.TextChoices):
        AG = "ag", "Auftraggeber"
        AN = "an", "Auftragnehmer"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="nachweise")
    art = models.CharField(max_length=30, editable=False)
    nummer = models.PositiveIntegerField("Nr.", editable=False)
    status = models.CharField("Stand", max_length=14, choices=Status, default=Status.ENTWURF, editable=False)
    partei = models.CharField("erfasst von", max_length=2, choices=Partei, editable=False)
    durchgang = models.PositiveSmallIntegerField(default=1, editable=False)
    version = models.PositiveIntegerField(default=0, editable=False)
    datum = models.DateField("Datum")
    ort = models.CharField("Ort", max_length=200, blank=True)
    bemerkung = models.TextField("Bemerkung", max_length=4000, blank=True)
    ersetzt = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="ersatz")
    eingang = models.DateField("Eingang", null=True, editable=False)

    objects = NachweisQuerySet.as_manager()
    guards: ClassVar[list[Any]] = [
        Frozen(HALF_SIGNED, mutable=("status", "durchgang", "eingang")),
        Frozen(FINAL),
    ]

    ABRECHNUNGSARTEN: ClassVar[tuple[str, ...]] = ()
    """The positions that this kind posts for."""

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["vertrag", "status"])]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "art", "nummer"], name="nachweis_nummer"),
            models.UniqueConstraint(
                fields=["ersetzt"], condition=~Q(status="verworfen"), name="nachweis_ersatz"
            ),
            one_of("status", ("entwurf", *FROZEN), "nachweis_status"),
            one_of("partei", ["ag", "an"], "nachweis_partei"),
        ]

    def __str__(self) -> str:
        return f"{self.art_label} Nr. {self.nummer}"

    def get_absolute_url(self) -> str:
        return reverse("mengen:nachweis", args=[self.pk])

    @classmethod
    def kinds(cls) -> dict[str, type["Nachweis"]]:
        return {str(kind._meta.model_name): kind for kind in Nachweis.__subclasses__()}

    @property
    def art_label(self) -> str:
        return str(self.kinds()[self.art]._meta.verbose_name)

    @property
    def specific(self) -> "Nachweis":
        """This record as its own kind."""
        return getattr(self, self.art) if type(self) is Nachweis else self

    @property
    def is_signed(self) -> bool:
        return self.status == self.Status.UNTERZEICHNET

    @property
    def replaced_by(self) -> "Nachweis | None":
        return self.ersatz.filter(status=self.Status.UNTERZEICHNET).first()

    def content(self) -> dict[str, Any]:
        """All that is signed."""
        anlagen = self.anlagen.values_list("titel", "document__name", "document__sha256")
        return {
            "vertrag": self.vertrag.nummer,
            "art": self.art,
            "nummer": self.nummer,
            "datum": self.datum,
            "ort": self.ort,
            "bemerkung": self.bemerkung,
            "ersetzt": self.ersetzt.nummer if self.ersetzt else None,
            "anlagen": list(anlagen),
            **self.specific.own_content(),
        }

    def content_hash(self) -> str:
        return digest(self.content())

    # A kind's templates are `<app>/_<art>.html` for the page and `<app>/_<art>_pdf.html` for the print.

    @property
    def template_stem(self) -> str:
        return f"{self.specific._meta.app_label}/_{self.art}"

    def own_content(self) -> dict[str, Any]:
        """The kind's fields and lines, positions by their OZ."""
        raise NotImplementedError

    def edit_url(self) -> str:
        raise NotImplementedError

    def replace_url(self) -> str:
        """Where a new record that replaces this one is entered."""
        raise NotImplementedError

    @property
    def is_replaceable(self) -> bool:
        """Whether a person can enter a record in its place."""
        return True

    def turn_to(self, page: str | None) -> Page | None:
        """A kind that may have thousands of lines narrows those it shows to that page, and returns it."""
        return None

    @property
    def is_replacement(self) -> bool:
        """Whether it sets out to replace a record, or lines of one."""
        return self.ersetzt_id is not None

    def check_open(self) -> None:
        """Raise a Refusal where no step may be taken any more."""

    @classmethod
    def work_items(cls, user: User, vertraege: VertragQuerySet) -> Iterable[WorkItem] | None:
        """The kind's own entries in the work list; None gives one for each record that waits."""
        return None

    def check_complete(self) -> None:
        """Raise a Refusal unless the record can be signed."""

    def postings(self) -> Iterable[Posting]:
        """What is posted as soon as both parties have signed."""
        return ()

    @classmethod
    def take_up_evidence(cls, user: User, vertrag: Vertrag, positions: set[int]) -> None:
        """These positions have a new Abrechnungsart: what was signed for them as evidence may count now."""

    def on_status(self, user: User | None) -> None:
        """Called inside the transaction after every step, with the new status set."""

    def flags(self) -> Iterable[Flag]:
        return ()

    @classmethod
    def flags_in(cls, vertrag: Vertrag) -> Iterable[Flag]:
        """The flags of all records of this kind in a contract, at a constant number of queries."""
        return ()

    def due(self) -> date | None:
        """By when the party that it waits for must act."""
        return None


class Anlage(models.Model):
    """A sketch, photo, printout, proof or scan that is signed with its record."""

    nachweis = models.ForeignKey(Nachweis, models.PROTECT, related_name="anlagen")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    titel = models.CharField("Bezeichnung", max_length=200)

    guards = [FrozenWith("nachweis", FROZEN)]

    class Meta:
        ordering = ["pk"]


class Buchung(InVertrag):
    """A row of the Mengenbuch. A correction adds a reversal with the same day."""

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="buchungen")
    position = models.ForeignKey(Position, models.PROTECT, related_name="buchungen")
    datum = models.DateField("Leistung vom")
    monat = MonthField("Monat")
    menge = models.DecimalField(**number("Menge", 3))
    nachweis = models.ForeignKey(Nachweis, models.PROTECT, related_name="buchungen")
    zeile = models.CharField(max_length=40, blank=True)
    text = models.TextField("Text", blank=True)
    dritter = models.CharField("Kostenträger (Dritter)", max_length=200, blank=True)
    storno_von = models.OneToOneField("self", models.PROTECT, null=True, related_name="storno")
    gebucht_am = models.DateTimeField("gebucht am", default=timezone.now)

    objects = InVertragQuerySet.as_manager()
    guards = [AppendOnly()]

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["vertrag", "position", "datum", "menge"])]
