"""Whose fault a failure is: the mail server's, or one mail's (RFC 5321, 4.2 and RFC 3463)."""

import re
import smtplib
import ssl
from dataclasses import dataclass

from grants.mail.models import MailServer

Trouble = MailServer.Trouble

# Many servers keep their objection to the sender or the client until RCPT or DATA.
_SIGN_IN = re.compile(r"^53[0458]|\b5\.7\.(8|30|57|139)\b")
_SENDER = re.compile(r"\b5\.(1\.[78]|2\.252|7\.6[04])\b|sender address rejected", re.I)
_BUSY = re.compile(
    r"^(421|432)|\b(4\.3\.[12]|4\.4\.5|4\.7\.500|5\.4\.5)\b"
    r"|too (many|much) (mail|messages|connections)|sending (rate|limit|quota)|submissionquota",
    re.I,
)
_RATE = re.compile(r"rate.?limit|throttl", re.I)
_OF_THE_MAILBOX = re.compile(r"\b[45]\.(1\.[0-6]|1\.10|2\.[1-3])\b")
_POLICY = re.compile(r"^4|\b5\.7\.\d|relay", re.I)


@dataclass(frozen=True)
class Fault:
    text: str
    trouble: Trouble | None = None
    """The server's; None where it refused this one mail."""
    doubtful: bool = False
    """A refusal of one mail that is the server's trouble if others get it too."""
    final: bool = False
    """The server read the mail, and will never take it."""


def of_connecting(error: Exception) -> Fault:
    text = _text(error)
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return Fault(text, Trouble.BUSY if error.smtp_code == 421 else Trouble.SIGN_IN)
    if isinstance(error, ssl.SSLError) or "STARTTLS" in text:
        return Fault(text, Trouble.ENCRYPTION)
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return Fault(text, Trouble.SIGN_IN)
    return Fault(text, Trouble.BUSY if _BUSY.search(text) else Trouble.UNREACHABLE)


def of_sending(error: Exception) -> Fault:
    text = _text(error)
    if not isinstance(error, OSError):  # SMTP errors are OSErrors: this mail cannot be written
        return Fault(text, final=True)
    if not isinstance(error, smtplib.SMTPResponseException | smtplib.SMTPRecipientsRefused):
        return Fault(text, Trouble.SILENT)
    of_the_mailbox = _OF_THE_MAILBOX.search(text)
    if _BUSY.search(text) or (_RATE.search(text) and not of_the_mailbox):
        return Fault(text, Trouble.BUSY)
    if _SIGN_IN.search(text):
        return Fault(text, Trouble.SIGN_IN)
    if isinstance(error, smtplib.SMTPSenderRefused) or _SENDER.search(text):
        return Fault(text, Trouble.BUSY if text.startswith("4") else Trouble.SENDER)
    return Fault(
        text,
        doubtful=bool(_POLICY.search(text)) and not of_the_mailbox,
        final=isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500,
    )


def _text(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        reply = error.smtp_error
        words = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        text = f"{error.smtp_code} {words}"
    else:
        text = f"{type(error).__name__}: {error}"
    return " ".join(text.replace("\0", "").split())[:500]
