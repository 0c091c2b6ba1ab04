from typing import ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.urls import reverse

from foundation.accounts.roles import Role
from foundation.deadlines import LAENDER


class BehoerdeQuerySet(models.QuerySet["Behoerde"]):
    def visible_to(self, user: "User") -> Self:
        return self.none() if user.is_contractor else self.filter(pk=user.behoerde_id)


class Behoerde(models.Model):
    name = models.CharField("Name", max_length=200)
    anschrift = models.TextField("Anschrift", max_length=400, help_text="So steht sie im Briefkopf.")
    kontakt = models.CharField("Telefon und E-Mail", max_length=200, blank=True)
    land = models.CharField("Land", max_length=2, choices=LAENDER)

    objects = BehoerdeQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("start")

    @property
    def akte(self) -> str:
        return f"behoerde:{self.pk}"

    def roles_of(self, user: "User") -> frozenset[Role]:
        return user.authority_roles if user.behoerde_id == self.pk else frozenset()


class FirmaQuerySet(models.QuerySet["Firma"]):
    def visible_to(self, user: "User") -> Self:
        return self.filter(pk=user.firma_id) if user.firma_id else self.filter(behoerde=user.behoerde_id)


class Firma(models.Model):
    behoerde = models.ForeignKey(Behoerde, models.PROTECT, related_name="firmen")
    name = models.CharField("Name", max_length=200)
    anschrift = models.TextField("Anschrift", max_length=400)
    steuernummer = models.CharField("Steuernummer oder USt-IdNr.", max_length=40, blank=True)

    objects = FirmaQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def akte(self) -> str:
        return f"behoerde:{self.behoerde_id}"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, email: str | None) -> "User":
        return self.get(email=(email or "").strip().lower())

    def visible_to(self, user: "User") -> models.QuerySet["User"]:
        if user.is_verwaltung or user.is_revision:
            return self.filter(behoerde=user.behoerde_id)
        return self.filter(pk=user.pk)


class User(AbstractBaseUser):
    """Works either for the authority or for one firm, so nobody acts for both parties."""

    email = models.EmailField("E-Mail-Adresse", unique=True)
    name = models.CharField("Name", max_length=200)
    behoerde = models.ForeignKey(Behoerde, models.PROTECT, related_name="users")
    firma = models.ForeignKey(Firma, models.PROTECT, null=True, blank=True, related_name="users")
    is_verwaltung = models.BooleanField("Verwaltung", default=False)
    is_revision = models.BooleanField("Revision", default=False)
    is_active = models.BooleanField("aktiv", default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=Q(firma__isnull=True) | Q(is_verwaltung=False, is_revision=False),
                name="user_one_party",
            ),
            models.CheckConstraint(
                condition=Q(is_verwaltung=False) | Q(is_revision=False), name="user_revision_only_reads"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def akte(self) -> str:
        return f"behoerde:{self.behoerde_id}"

    @property
    def is_contractor(self) -> bool:
        return self.firma_id is not None

    @property
    def authority_roles(self) -> frozenset[Role]:
        held = {Role.VERWALTUNG: self.is_verwaltung, Role.REVISION: self.is_revision}
        return frozenset(role for role, holds in held.items() if holds)
