from django.conf import settings
from django.db import models


class Identity(models.Model):
    """Who an account is at the provider. An address may pass to someone else; a subject never."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identities")
    issuer = models.TextField()
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_a_subject"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_subject_an_account"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
