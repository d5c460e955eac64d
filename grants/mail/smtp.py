"""Django's SMTP backend, with what real servers need of it."""

import logging
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend

logger = logging.getLogger(__name__)

GOODBYE_SECONDS = 5


class Plain(smtplib.SMTP):
    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        """smtplib knows only ASCII passwords; RFC 4616 has them in UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in offered:
            mechanism, answers = "PLAIN", [f"\0{user}\0{password}"]
        elif "LOGIN" in offered:
            mechanism, answers = "LOGIN", [user, password]
        else:
            raise smtplib.SMTPNotSupportedError("The server offers no AUTH PLAIN or AUTH LOGIN.")
        code, reply = self.docmd("AUTH", mechanism)
        while code == 334 and answers:
            code, reply = self.docmd(b64encode(answers.pop(0).encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply

    def mail(self, sender: str, options: Sequence[str] = ()) -> tuple[int, bytes]:
        """A bounce need not quote the body, whose link may sign in as the recipient (RFC 3461)."""
        return super().mail(sender, [*options, "RET=HDRS"] if self.has_extn("dsn") else options)

    def quit(self) -> tuple[int, bytes]:
        if self.sock:
            self.sock.settimeout(GOODBYE_SECONDS)
        return super().quit()


class Encrypted(Plain, smtplib.SMTP_SSL):
    pass


class Backend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return Encrypted if self.use_ssl else Plain

    def open(self) -> bool | None:
        try:
            return super().open()
        except (ssl.SSLError, ConnectionRefusedError) as error:
            port = settings.EMAIL_STARTTLS_PORT
            if not (port and self._may_want_starttls(error, port)):
                raise
            self.use_ssl, self.use_tls, self.port = False, True, port
        opened = super().open()
        logger.warning("The mail server takes only STARTTLS: write smtp+tls:// in EMAIL_URL.")
        return opened

    def _may_want_starttls(self, error: OSError, port: int) -> bool:
        """Either way is encrypted, and checks the certificate."""
        if not self.use_ssl:
            return False
        if isinstance(error, ssl.SSLError):
            return not isinstance(error, ssl.SSLCertVerificationError)
        return self.port != port
