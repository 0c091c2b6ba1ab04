"""What was agreed: the clause's Terms and its Verzeichnis."""

from collections.abc import Iterator
from decimal import Decimal

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from billing.preise.models import Reihe
from contracts.vertrag.models import InVertrag, InVertragQuerySet, Position, Vertrag
from contracts.vertrag.models.vertrag import percent
from foundation.accounts.models import User
from foundation.db.fields import MonthField, number
from foundation.db.guards import AppendOnly
from foundation.db.rows import one_of
from foundation.units import same_unit

PLACES = 6


class Klausel(InVertrag):
    class Art(models.TextChoices):
        FORMBLATT_225 = "225", "Formblatt 225 (der Auftraggeber gibt den Basiswert 1 vor)"
        FORMBLATT_225A = "225a", "Formblatt 225a (es gilt der Stoffpreis des Bieters)"
        NASSBAGGER = "376-B", "Formblatt 376-B (Treibstoffe bei Nassbaggerarbeiten)"

    class Selbstbehalt(models.TextChoices):
        SALDO = "saldo", "vom Saldo, wie im Formblatt"
        KALKULIERT = "kalkulierter_preis", "vom kalkulierten Stoffpreis (Abweichung vom Formblatt)"

    vertrag = models.OneToOneField(Vertrag, models.PROTECT, related_name="klausel")
    art = models.CharField("Klausel", max_length=5, choices=Art, default=Art.FORMBLATT_225)
    versand = MonthField("Versand der Vergabeunterlagen", null=True, blank=True)
    eroeffnung = MonthField("Eröffnung der Angebote")
    angebotsfrist = MonthField("Ende der Angebotsfrist", null=True, blank=True)
    nachkommastellen = models.PositiveSmallIntegerField(
        "Nachkommastellen der Preise", default=2, validators=[MaxValueValidator(PLACES)]
    )
    bagatell_prozent = models.DecimalField(**percent("Bagatellgrenze", 2))
    bagatelle_nach_nachlass = models.BooleanField(
        "Die Bagatellgrenze bemisst sich nach Abzug des Nachlasses", default=True
    )
    selbstbeteiligung_prozent = models.DecimalField(**percent("Selbstbeteiligung", 10))
    selbstbehalt_basis = models.CharField(
        "Die Selbstbeteiligung wird berechnet",
        max_length=20,
        choices=Selbstbehalt,
        default=Selbstbehalt.SALDO,
    )
    hafen = models.CharField("Bezugsort (Hafen)", max_length=100, blank=True)
    kursreihe = models.ForeignKey(
        Reihe, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="Dollarkurs"
    )
    ebv = models.DecimalField(**number("EBV in €/t", PLACES, null=True, blank=True))
    ebv_im_monatspreis = models.BooleanField("Der EBV steckt auch im Monatspreis", default=True)
    version = models.PositiveIntegerField(default=0, editable=False)

    objects = InVertragQuerySet.as_manager()

    class Meta:
        constraints = [
            one_of("art", ["225", "225a", "376-B"], "klausel_art"),
            one_of("selbstbehalt_basis", ["saldo", "kalkulierter_preis"], "klausel_selbstbehalt"),
        ]

    def __str__(self) -> str:
        return f"Stoffpreisgleitklausel nach Formblatt {self.art}"

    def get_absolute_url(self) -> str:
        return reverse("gleitung:klausel", args=[self.vertrag_id])

    @property
    def dredging(self) -> bool:
        return self.art == self.Art.NASSBAGGER

    @property
    def municipal(self) -> bool:
        return self.selbstbehalt_basis == self.Selbstbehalt.KALKULIERT

    def price_fields(self, treibstoff: str) -> tuple[str, ...]:
        """The prices that an entry can have under this clause."""
        own: tuple[str, ...] = ()
        if self.art == self.Art.FORMBLATT_225:
            own = ("basiswert_1",)
        elif self.dredging and treibstoff == Eintrag.Treibstoff.DIESEL:
            own = ("marktpreis", "dichte")
        return (*own, "basiswert_2", *["kalkulierter_preis"] * self.municipal)


class Eintrag(InVertrag):
    """One line of the Verzeichnis: a Stoff in an OZ."""

    class Zeitpunkt(models.TextChoices):
        EINBAU = "einbau", "Einbau"
        LIEFERUNG = "lieferung", "Lieferung"
        VERWENDUNG = "verwendung", "Verwendung"

    class Treibstoff(models.TextChoices):
        BUNKER = "bunker", "MGO oder IFO"
        DIESEL = "diesel", "Diesel"

    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="verzeichnis")
    nummer = models.PositiveIntegerField("Nr.", editable=False)
    position = models.ForeignKey(Position, models.PROTECT, related_name="stoffe")
    stoff = models.CharField("Stoff", max_length=200)
    einheit = models.CharField("Einheit des Stoffs", max_length=20, default="t")
    reihe = models.ForeignKey(Reihe, models.PROTECT, related_name="eintraege", verbose_name="Preisreihe")
    zeitpunkt = models.CharField(
        "Abrechnungszeitpunkt", max_length=10, choices=Zeitpunkt, default=Zeitpunkt.EINBAU
    )
    faktor = models.DecimalField(**number("Faktor", PLACES, default=Decimal(1)))
    limit = models.DecimalField(**number("Vereinbarte Höchstmenge", 3, null=True, blank=True))
    treibstoff = models.CharField("Treibstoff", max_length=6, choices=Treibstoff, blank=True)
    basiswert_1 = models.DecimalField(**number("Basiswert 1 in €", PLACES, null=True, blank=True))
    basiswert_2 = models.DecimalField(**number("Basiswert 2 in €", PLACES, null=True, blank=True))
    marktpreis = models.DecimalField(**number("Marktpreis in €", PLACES, null=True, blank=True))
    dichte = models.DecimalField(**number("Dichte in t/m³", PLACES, null=True, blank=True))
    kalkulierter_preis = models.DecimalField(
        **number("Kalkulierter Stoffpreis in €", PLACES, null=True, blank=True)
    )
    version = models.PositiveIntegerField(default=0, editable=False)

    objects = InVertragQuerySet.as_manager()

    class Meta:
        ordering = ["nummer"]
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "nummer"], name="eintrag_nummer"),
            models.CheckConstraint(condition=Q(faktor__gt=0), name="eintrag_faktor"),
            one_of("zeitpunkt", ["einbau", "lieferung", "verwendung"], "eintrag_zeitpunkt"),
            one_of("treibstoff", ["", "bunker", "diesel"], "eintrag_treibstoff"),
        ]

    def __str__(self) -> str:
        return f"OZ {self.position.oz}, {self.stoff}"

    def get_absolute_url(self) -> str:
        return reverse("gleitung:eintrag", args=[self.pk])

    @property
    def key(self) -> str:
        """Its id in a case."""
        return str(self.nummer)

    @property
    def follows_mengenbuch(self) -> bool:
        """A delivery comes before the work, so the Mengenbuch does not know its month."""
        return self.zeitpunkt != self.Zeitpunkt.LIEFERUNG

    @property
    def unit_is_ambiguous(self) -> bool:
        """Whether the unit alone leaves open if a quantity is the LV's or the material's."""
        return self.faktor != 1 and same_unit(self.einheit, self.position.einheit)

    def lacks(self, klausel: Klausel) -> Iterator[tuple[str, str]]:
        """The field and the cause for everything that the clause needs of this entry and does not get."""
        if klausel.municipal and self.kalkulierter_preis is None:
            yield "kalkulierter_preis", "Der vereinbarte Selbstbehalt braucht den kalkulierten Stoffpreis."
        if klausel.dredging and not self.treibstoff:
            yield "treibstoff", "Bitte den Treibstoff angeben."
        if self.treibstoff == self.Treibstoff.BUNKER and klausel.ebv is None:
            yield "treibstoff", "Für MGO und IFO muss der EBV in den Bedingungen der Klausel stehen."
        if self.basiswert_2 is not None or self.treibstoff == self.Treibstoff.BUNKER:
            return
        if klausel.art == Klausel.Art.FORMBLATT_225A:
            yield "basiswert_2", "Der Stoffpreis des Bieters fehlt."
            return
        field, name = ("marktpreis", "Marktpreis") if klausel.dredging else ("basiswert_1", "Basiswert 1")
        if getattr(self, field) is None:
            yield field, f"Der {name} fehlt."
        if klausel.versand is None:
            yield field, f"Der {name} braucht den Monat des Versands in den Bedingungen der Klausel."


class Decision(models.Model):
    """Something that a person decided about an entry, with the reason."""

    grund = models.TextField("Grund", max_length=4000)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    time = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["pk"]


class Wechsel(Decision):
    """An entry moved to a successor series. Without a link month the successor counts throughout."""

    eintrag = models.ForeignKey(Eintrag, models.PROTECT, related_name="wechsel")
    alt = models.ForeignKey(Reihe, models.PROTECT, related_name="+")
    neu = models.ForeignKey(Reihe, models.PROTECT, related_name="+")
    verkettung = MonthField("Verkettungsmonat", null=True)
    basiswert = models.DecimalField(**number("Basiswert", PLACES))

    guards = [AppendOnly()]


class Luecke(Decision):
    """Why up to this much of an entry's billed material has no row. The latest one counts."""

    eintrag = models.ForeignKey(Eintrag, models.PROTECT, related_name="luecken")
    stoffmenge = models.DecimalField(**number("Nicht gemeldete Stoffmenge", 3))

    guards = [AppendOnly()]
