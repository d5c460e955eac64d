"""Django takes any failure to save a session for a sign-out, and blames the visitor with a 400."""

from django.contrib.sessions.backends import base, db
from django.db import OperationalError


class SessionStore(db.SessionStore):
    def save(self, must_create: bool = False) -> None:
        try:
            super().save(must_create)
        except base.UpdateError as error:
            if isinstance(error.__context__, OperationalError):  # the database is out of reach
                raise error.__context__ from None
            raise
