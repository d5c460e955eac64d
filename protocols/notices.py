"""The mails of a run. Each is stored in the transaction of what it tells."""

from collections.abc import Iterable, Sequence

from django.db.models import QuerySet
from django.urls import reverse

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Entry, Member, Role, Supervisor, Topic
from grants.mail import outbox
from grants.mail.models import Mail, MailQuerySet
from protocols import concerned
from protocols.announced import Announced
from protocols.models import Offer
from students.models import Student


def tell_student(campaign: Campaign, student: Student, name: str, **context: object) -> None:
    tell_students(campaign, [student], name, **context)


def tell_students(
    campaign: Campaign, students: Iterable[Student], name: str, **context: object
) -> None:
    outbox.post(mail_to(campaign, s.user, name, **context) for s in students if s.user)


def mail_to(campaign: Campaign, user: User, name: str, **context: object) -> Mail:
    """Not yet posted. It leads to where the student stands."""
    path = reverse("answers:status", args=[campaign.pk])
    return outbox.compose(user, f"answers/mail/{name}.txt", context, campaign=campaign, path=path)


def tell_of_offers(
    campaign: Campaign, offers: list[Offer], name: str, **context: object
) -> list[Mail | None]:
    """A mail about each offer, leading to its page; None where there is nobody to write to."""
    topics = Topic.objects.in_bulk({topic for offer in offers for topic in offer.topics})
    announced = Announced(campaign.pk)

    def compose(offer: Offer) -> Mail | None:
        if not (offer.student.user and offer.student.user.is_active):
            return None
        possible = [topics[topic] for topic in announced.possible_in(offer)]
        filled = [topics[topic] for topic in announced.filled_in(offer)]
        return outbox.compose(
            offer.student.user,
            f"answers/mail/{name}.txt",
            {"offer": offer, "topics": possible, "filled": filled, **context},
            campaign=campaign,
            path=_page_of(offer),
            urgent=offer.is_open,
            with_key=offer.is_open,
        )

    mails = [compose(offer) for offer in offers]
    outbox.post(filter(None, mails))
    return mails


def send_offers(campaign: Campaign, offers: list[Offer], name: str, **context: object) -> None:
    """The mails whose delivery starts the offers' clocks. The caller saves the offers."""
    mails = tell_of_offers(campaign, offers, name, **context)
    for offer, mail in zip(offers, mails, strict=True):
        offer.mail = mail


def mails_about(offer: Offer) -> MailQuerySet:
    return Mail.objects.filter(recipient__students=offer.student_id, path=_page_of(offer))


def invitations_to(campaign: Campaign, student_ids: Iterable[int]) -> MailQuerySet:
    """The mails about answering in advance."""
    path = reverse("answers:in-advance", args=[campaign.pk])
    return Mail.objects.filter(recipient__students__in=list(student_ids), path=path)


def _page_of(offer: Offer) -> str:
    return reverse("answers:offer", args=[offer.student.campaign_id, offer.pk])


def tell_supervisors(
    campaign: Campaign, supervisors: QuerySet[Supervisor], name: str, **context: object
) -> None:
    path = reverse("supervision:home", args=[campaign.pk])
    template = f"runs/mail/{name}.txt"
    outbox.post(
        outbox.compose(supervisor.user, template, context, campaign=campaign, path=path)
        for supervisor in supervisors.select_related("user")
        if supervisor.user
    )


def tell_chairs(
    campaign: Campaign, name: str, *, about: Sequence[Offer] = (), **context: object
) -> None:
    chairs = campaign.members.filter(role=Role.CHAIR)
    _tell_members(campaign, chairs, name, context, concerned.of_offers(about))


def tell_jury(campaign: Campaign, name: str, **context: object) -> None:
    _tell_members(campaign, campaign.members.all(), name, context, concerned.of_offers([]))


def tell_of_change(entry: Entry) -> None:
    """A changed value is for chairs alone, since a juror may be recused; so is a hidden group."""
    for_chairs = entry.confidential or entry.action.startswith("funding.")
    roles = [Role.CHAIR] if for_chairs else [Role.CHAIR, Role.JUROR]
    members = entry.campaign.members.filter(role__in=roles)
    if entry.action != Action.STUDENT_READMITTED:  # there, both sides keep a written word
        members = members.exclude(user=entry.actor)
    _tell_members(entry.campaign, members, "changed", {"entry": entry}, concerned.of_entry(entry))


def _tell_members(
    campaign: Campaign,
    members: QuerySet[Member],
    name: str,
    context: dict[str, object],
    about: concerned.Concerned,
) -> None:
    path = reverse("dashboard:home", args=[campaign.pk])
    template = f"runs/mail/{name}.txt"
    outbox.post(
        outbox.compose(
            member.user,
            template,
            {"concerned": about, **context},
            campaign=campaign,
            path=path,
            urgent=True,
            names=about.names,
        )
        for member in members.select_related("user")
    )
