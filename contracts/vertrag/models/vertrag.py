from decimal import Decimal
from typing import Any, Self, TypeVar

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from foundation.accounts.models import Behoerde, Firma, User
from foundation.accounts.roles import CONTRACT_ROLES, Role
from foundation.db.fields import number
from foundation.db.rows import one_of
from foundation.deadlines import LAENDER

M = TypeVar("M", bound=models.Model)


def percent(label: str, default: int = 0, most: int = 100, **options: Any) -> dict[str, Any]:
    limits = [MinValueValidator(0), MaxValueValidator(most)]
    return number(f"{label} in %", 3, default=Decimal(default), validators=limits, **options)


class VertragQuerySet(models.QuerySet["Vertrag"]):
    def visible_to(self, user: User) -> Self:
        own = self.filter(behoerde=user.behoerde_id)
        if user.is_contractor:
            own = own.filter(firma=user.firma_id)
        return own if user.authority_roles else own.with_role(user, *CONTRACT_ROLES)

    def with_role(self, user: User, *roles: Role) -> Self:
        if user.authority_roles & set(roles):
            return self.filter(behoerde=user.behoerde_id)
        return self.filter(pk__in=Mitglied.objects.filter(user=user, rolle__in=roles).values("vertrag"))


class Vertrag(models.Model):
    behoerde = models.ForeignKey(Behoerde, models.PROTECT, related_name="+")
    firma = models.ForeignKey(Firma, models.PROTECT, related_name="vertraege", verbose_name="Auftragnehmer")
    nummer = models.CharField("Vertragsnummer", max_length=40)
    bezeichnung = models.CharField("Bezeichnung", max_length=200)
    baustelle = models.CharField("Baustelle", max_length=200, blank=True)
    land = models.CharField(
        "Land", max_length=2, choices=LAENDER, help_text="Bestimmt die Feiertage bei Fristen."
    )
    auftragsdatum = models.DateField("Auftrag vom")
    beginn = models.DateField("Baubeginn", null=True, blank=True)
    ende = models.DateField("Vereinbarte Fertigstellung", null=True, blank=True)

    nachlass_prozent = models.DecimalField(**percent("Nachlass"))
    nachlass_auf_nachtraege = models.BooleanField("Nachlass gilt auch für Nachträge", default=True)
    nachlass_auf_stundenlohn = models.BooleanField("Nachlass gilt auch für Stundenlohn", default=True)
    ust_prozent = models.DecimalField(**percent("Umsatzsteuer", 19, 30))
    steuerschuldumkehr = models.BooleanField(
        "Der Auftraggeber schuldet die Steuer (§ 13b UStG)", default=False
    )
    skonto_prozent = models.DecimalField(**percent("Skonto", 0, 10))
    skonto_tage = models.PositiveSmallIntegerField("Skontofrist in Tagen", default=0)
    zahlungsfrist_schluss = models.PositiveSmallIntegerField(
        "Zahlungsfrist der Schlussrechnung in Tagen",
        default=30,
        validators=[MinValueValidator(30), MaxValueValidator(60)],
    )

    einbehalt_prozent = models.DecimalField(
        **percent("Einbehalt je Abschlag", 0, 10, help_text="Höchstens 10 % (§ 17 Abs. 6 VOB/B).")
    )
    sicherheit_prozent = models.DecimalField(
        **percent("Sicherheit für Vertragserfüllung", help_text="Von der Auftragssumme, meist 5 %.")
    )
    maengelsicherheit_prozent = models.DecimalField(
        **percent("Sicherheit für Mängelansprüche", help_text="Von der Abrechnungssumme, meist 3 %.")
    )
    einbehalt_auf_brutto = models.BooleanField(
        "Sicherheiten bemessen sich nach dem Bruttobetrag", default=True
    )

    # What an imported LV says about itself as a whole.
    lv_nachlass_prozent = models.DecimalField(**number("Nachlass im LV in %", 6, null=True, blank=True))
    lv_nachlass_betrag = models.DecimalField(**number("Nachlass im LV in €", 2, null=True, blank=True))
    lv_pauschale = models.DecimalField(**number("Gesamtpauschale in €", 2, null=True, blank=True))

    # Kept by `sums.refresh`, so that lists need not add up every LV.
    auftragssumme = models.DecimalField(
        **number("Auftragssumme netto", 2, default=Decimal(0), editable=False)
    )
    version = models.PositiveIntegerField(default=0, editable=False)

    objects = VertragQuerySet.as_manager()

    class Meta:
        ordering = ["nummer"]
        constraints = [models.UniqueConstraint(fields=["behoerde", "nummer"], name="vertrag_nummer")]

    def __str__(self) -> str:
        return f"{self.nummer} {self.bezeichnung}"

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.pk])

    @property
    def akte(self) -> str:
        return f"vertrag:{self.pk}"

    def roles_of(self, user: User) -> frozenset[Role]:
        if user.behoerde_id != self.behoerde_id:
            return frozenset()
        if user.is_revision:
            return user.authority_roles
        held = {Role(r) for r in self.mitglieder.filter(user=user).values_list("rolle", flat=True)}
        if user.is_contractor:
            return frozenset(held & {Role.AUFTRAGNEHMER} if user.firma_id == self.firma_id else ())
        return user.authority_roles | (held - {Role.AUFTRAGNEHMER})

    def people(self, *roles: Role) -> models.QuerySet[User]:
        members = self.mitglieder.filter(rolle__in=roles).values("user")
        return User.objects.filter(pk__in=members, is_active=True)

    def candidates(self, role: Role) -> models.QuerySet[User]:
        """Who may take that role: nobody acts for both parties, and Revision only reads."""
        party = self.firma_id if role == Role.AUFTRAGNEHMER else None
        return User.objects.filter(behoerde=self.behoerde_id, firma=party, is_revision=False, is_active=True)


class InVertragQuerySet(models.QuerySet[M]):
    def visible_to(self, user: User) -> Self:
        return self.filter(vertrag__in=Vertrag.objects.visible_to(user))


class InVertrag(models.Model):
    """A row that shares its contract's Akte and roles. The model declares `vertrag` itself."""

    vertrag: Any
    vertrag_id: Any

    class Meta:
        abstract = True

    @property
    def akte(self) -> str:
        return f"vertrag:{self.vertrag_id}"

    def roles_of(self, user: User) -> frozenset[Role]:
        return self.vertrag.roles_of(user)


class Mitglied(InVertrag):
    vertrag = models.ForeignKey(Vertrag, models.PROTECT, related_name="mitglieder")
    user = models.ForeignKey(User, models.PROTECT, related_name="mitgliedschaften")
    rolle = models.CharField("Rolle", max_length=20, choices=[(r.value, r.label) for r in CONTRACT_ROLES])

    objects = InVertragQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["vertrag", "user", "rolle"], name="mitglied_once"),
            one_of("rolle", [role.value for role in CONTRACT_ROLES], "mitglied_rolle"),
        ]
