"""Handing mail to the server. A crash between sending and noting it sends a mail twice."""

from contextlib import suppress
from datetime import timedelta

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone

from grants.mail import claims, faults, pacing
from grants.mail.faults import Fault, Trouble
from grants.mail.messages import message_of
from grants.mail.models import Mail

MOST_ATTEMPTS = 32  # about a day
MOST_FINAL_REFUSALS = 3  # then it no longer holds back its recipient's other mail
LONGEST_DELAY = timedelta(hours=1)
SUSPECT_STREAK = 5  # so many doubtful refusals in a row are the server's trouble
BUSY_ATTEMPTS = 6  # outlast a server's limit a minute


def send_batch(size: int) -> bool:
    """Whether more may be ready."""
    if not (pacing.may_send() and Mail.objects.ready().exists()):
        return False
    connection, streak = get_connection(), 0
    try:
        # Before any claim: no mail pays for the server's absence, and addresses are read late.
        if fault := _connect(connection):
            pacing.pause(fault.trouble or Trouble.UNREACHABLE, fault.text)
            return False
        for _turn in range(size):
            mail_id = claims.next_id()
            if mail_id is None or not pacing.take_turn():
                return False
            mail = claims.claim(mail_id)
            fault = _attempt(mail, connection) if mail else None
            streak = streak + 1 if fault and fault.doubtful else 0
            if fault and (fault.trouble or streak == SUSPECT_STREAK):
                pacing.pause(fault.trouble or Trouble.REFUSING, fault.text)
                return False
    finally:
        _hang_up(connection)
    return True


def send_at_once(message: EmailMessage, *, timeout: int) -> Fault | None:
    """Past the queue and its pause, for someone who waits to see what the server says."""
    connection = get_connection(timeout=timeout)
    try:
        return _connect(connection) or _send(message, connection)
    finally:
        _hang_up(connection)


def _attempt(mail: Mail, connection: BaseEmailBackend) -> Fault | None:
    fault = None
    if mail.error and mail.is_outdated():
        outcome: dict[str, object] = {"status": Mail.Status.DROPPED}
    else:
        try:
            message = message_of(mail)
        except ValueError as error:
            fault = faults.of_sending(error)
        else:
            with claims.kept(mail):
                fault = _send(message, connection)
        outcome = _after(mail, fault) if fault else _sent()
        if not (fault and (fault.trouble or fault.doubtful)):
            pacing.note_working()
    row = Mail.objects.filter(pk=mail.pk)
    # If its student's address was corrected meanwhile, it has still to go to the new one.
    theirs = Mail.objects.filter(recipient=mail.recipient_id, status=Mail.Status.WAITING)
    if not theirs.filter(pk=mail.pk).update(claimed_until=None, **outcome):
        row.update(claimed_until=None)
    elif fault and not fault.trouble:
        theirs.filter(pk__gt=mail.pk).update(error=fault.text)  # they wait behind it
    return fault


def _sent() -> dict[str, object]:
    return {"status": Mail.Status.SENT, "sent_at": timezone.now(), "error": ""}


def _after(mail: Mail, fault: Fault) -> dict[str, object]:
    later = timezone.now() + pacing.growing_delay(mail.attempts, LONGEST_DELAY)
    if fault.trouble is None:
        most = MOST_FINAL_REFUSALS if fault.final else MOST_ATTEMPTS
        status = Mail.Status.FAILED if mail.attempts >= most else Mail.Status.WAITING
        return {"status": status, "next_attempt_at": later, "error": fault.text}
    if fault.trouble == Trouble.SILENT and mail.attempts >= MOST_ATTEMPTS:
        return {"status": Mail.Status.FAILED, "error": fault.text}  # each try may leave a copy
    if fault.trouble == Trouble.BUSY and mail.attempts < BUSY_ATTEMPTS:
        return {}
    # In case it is this mail that upsets the server, another is tried first after the pause.
    wait = pacing.growing_delay(mail.attempts + 2, 2 * pacing.LONGEST_SIGN_IN_PAUSE)
    return {"next_attempt_at": timezone.now() + wait}


def _connect(connection: BaseEmailBackend) -> Fault | None:
    try:
        connection.open()
    except (OSError, ValueError) as error:
        return faults.of_connecting(error)
    return None


def _send(message: EmailMessage, connection: BaseEmailBackend) -> Fault | None:
    try:
        connection.send_messages([message])
    except (OSError, ValueError) as error:
        return faults.of_sending(error)
    return None


def _hang_up(connection: BaseEmailBackend) -> None:
    with suppress(OSError):
        connection.close()
