from typing import ClassVar
from urllib.parse import parse_qs

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import EmailValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants import addresses
from grants.site.database.folding import FoldedField, Folding, FoldingQuerySet
from grants.site.refusals import field_error


def normal_address(email: str) -> str:
    return email.strip().lower()


def validate_address(email: str, field: str = "email") -> None:
    if not addresses.is_valid(email):
        raise field_error(field, EmailValidator.message, code="invalid")


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> FoldingQuerySet["User"]:
        return FoldingQuerySet(self.model, using=self._db)

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=normal_address(username or ""))

    def for_address(self, email: str, name: str = "") -> "User":
        """The one account of this address, made if need be."""
        validate_address(email.strip())
        return self.get_or_create(email=normal_address(email), defaults={"name": name})[0]


class User(Folding, AbstractBaseUser):
    """History points here, so erasing a person only empties and disables the row."""

    email = models.EmailField(_("e-mail address"), unique=True)
    password = models.CharField(_("password"), max_length=128, default="!")  # unusable until set
    name = models.CharField(_("name"), max_length=200, blank=True)
    key = FoldedField("name")
    language = models.CharField(_("language"), max_length=8, choices=settings.LANGUAGES, blank=True)
    usual_language = models.CharField(
        max_length=8, blank=True, help_text="That of their browser: for mail, if they chose none."
    )
    is_active = models.BooleanField(default=True)
    is_admin = models.BooleanField(_("admin"), default=False)
    creates_campaigns = models.BooleanField(_("may create campaigns"), default=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(email=Lower("email")), name="address_in_lower_case"
            )
        ]

    def __str__(self) -> str:
        if not self.is_active:
            return str(_("Erased person %(id)s") % {"id": self.pk})
        return self.name or self.email

    @property
    def may_create_campaigns(self) -> bool:
        return self.is_admin or self.creates_campaigns

    @property
    def is_staff(self) -> bool:
        """Anyone but a student: staff may have a password and use single sign-on."""
        return self.may_create_campaigns or self.memberships.exists() or self.supervisors.exists()


class Attempt(models.Model):
    """One try at something rate-limited. The key is a keyed hash, never an address."""

    key = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"Attempt {self.pk}"


class SpentLink(models.Model):
    """A sign-in link that has been used, kept until it would have expired. Digests only."""

    digest = models.CharField(max_length=64, unique=True)
    browser = models.CharField(max_length=64, blank=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"Spent link {self.pk}"


class UnsentForm(models.Model):
    """What someone sent after their session had ended, kept to be given back to them."""

    user = models.ForeignKey(User, models.CASCADE, related_name="unsent_forms")
    page = models.TextField(help_text="The path and query of the page that had the form.")
    action = models.TextField(help_text="The path that the form was sent to.")
    data = models.TextField(help_text="URL-encoded, which any text survives in any database.")
    had_files = models.BooleanField(default=False)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.page

    def fields(self) -> dict[str, list[str]]:
        return parse_qs(self.data, keep_blank_values=True)

    def texts(self) -> list[str]:
        """What looks typed, for a person to read: not the marks that a form carries."""
        typed = (values for name, values in self.fields().items() if not name.startswith("seen"))
        return [value for values in typed for value in values if value not in ("", "on")]
