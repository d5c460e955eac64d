from grants.mail import outbox, tasks
from grants.mail.models import Mail
from tests.factories import make_user


def letter(subject, person=None, **fields):
    fields = {"path": "/", "with_key": False, **fields}
    return Mail(recipient=person or make_user(), subject=subject, body="Text", **fields)


def post(subject, person=None, **fields):
    outbox.post([mail := letter(subject, person, **fields)])
    return mail


def post_many(count, **fields):
    outbox.post([letter(f"Notice {number}", **fields) for number in range(count)])


def wait(clock, seconds, every=15):
    """Let time pass, with the sweep at work."""
    for _ in range(seconds // every):
        clock.shift(every)
        tasks.sweep()
