from typing import ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.crypto import salted_hmac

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
    requires_second_factor = models.BooleanField(
        "Zwei-Faktor-Anmeldung für alle verlangen",
        default=False,
        help_text="Gilt auch für die Firmen und für Sie. Wer noch keine Authenticator-App eingerichtet hat, "
        "muss das beim nächsten Seitenaufruf tun.",
    )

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

    def roles_of(self, user: "User") -> frozenset[Role]:
        return self.behoerde.roles_of(user)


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
    # Counting this up ends every session and every password link of the account.
    generation = models.PositiveIntegerField(default=0, editable=False)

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

    def get_absolute_url(self) -> str:
        return reverse("accounts:user", args=[self.pk])

    def get_session_auth_hash(self) -> str:
        return salted_hmac(
            "accounts.session", f"{self.generation}:{self.password}", algorithm="sha256"
        ).hexdigest()

    @property
    def akte(self) -> str:
        return f"behoerde:{self.behoerde_id}"

    def roles_of(self, user: "User") -> frozenset[Role]:
        return self.behoerde.roles_of(user)

    @property
    def status(self) -> str:
        if not self.is_active:
            return "deaktiviert"
        return "aktiv" if self.has_usable_password() else "eingeladen"

    @property
    def runs_installation(self) -> bool:
        """What all authorities share belongs to the administrators of the first one."""
        return self.is_active and self.is_verwaltung and self.behoerde == Behoerde.objects.earliest("pk")

    @property
    def is_contractor(self) -> bool:
        return self.firma_id is not None

    @property
    def authority_roles(self) -> frozenset[Role]:
        held = {Role.VERWALTUNG: self.is_verwaltung, Role.REVISION: self.is_revision}
        return frozenset(role for role, holds in held.items() if holds)


class RecoveryCode(models.Model):
    """Stands in once for the authenticator app. The code is random enough for a plain SHA-256."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    sha256 = models.CharField(max_length=64)


class Attempts(models.Model):
    """How often in a row someone who is past the login failed to prove who they are."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    failures = models.PositiveSmallIntegerField(default=0)
    last_at = models.DateTimeField(null=True)


class Installation(models.Model):
    """One row: the operator's public notices."""

    impressum = models.TextField("Impressum", max_length=40_000, blank=True)
    datenschutz = models.TextField("Datenschutz", max_length=40_000, blank=True)
    barrierefreiheit = models.TextField("Erklärung zur Barrierefreiheit", max_length=40_000, blank=True)

    @classmethod
    def current(cls) -> "Installation":
        return cls.objects.first() or cls()

    @classmethod
    def locked(cls) -> "Installation":
        return cls.objects.select_for_update().get_or_create(pk=1)[0]
