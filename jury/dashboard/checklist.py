"""The steps from an empty campaign to its launch, and which of them comes next."""

from dataclasses import dataclass, field

from django.conf import settings
from django.db.models import TextChoices
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext_lazy

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign
from grants.campaigns.services import topic_shortage
from grants.site.templatetags import moment
from jury.dashboard.readiness import Obstacle, Stock, obstacles, stock_of
from jury.interviews.selectors import to_invite
from jury.scoring.progress import Progress, scoring_progress
from jury.scoring.recusal import sight_of
from jury.scoring.values import by_criteria
from jury.stages.launching import stage_to_close
from students.selection.models import Stage


class State(TextChoices):
    DONE = "done", gettext_lazy("Done")
    NEXT = "next", pgettext_lazy("step of a checklist", "Next")
    TO_DO = "to-do", gettext_lazy("To do")
    OPTIONAL = "optional", gettext_lazy("Optional")


@dataclass
class Step:
    key: str
    title: str
    state: State
    text: str
    url: str
    action: str
    for_chair: bool = False
    importable: bool = False
    scorers: list[Progress] = field(default_factory=list)
    overridden: int = 0
    public_address: str = ""
    stage: Stage | None = None
    to_invite: int = 0

    def held_by(self, obstacle: Obstacle | None) -> "Step":
        if obstacle:
            self.state, self.text = State.TO_DO, f"{self.text} {obstacle.message}"
            self.url, self.action = obstacle.url, obstacle.remedy
            self.for_chair = obstacle.for_chair
        return self


def checklist(user: User, campaign: Campaign) -> list[Step]:
    """Exactly one step is next. What a recused juror reads depends on no hidden value."""
    stock = stock_of(campaign, sight_of(user, campaign))
    missing = obstacles(campaign, stock)
    steps = [
        _jury(campaign),
        _topics(campaign, stock).held_by(missing.get("proposals")),
        _applications(campaign).held_by(missing.get("more-time")),
        _students(campaign, stock)
        .held_by(missing.get("doubles"))
        .held_by(missing.get("no-address")),
        _values(user, campaign, stock),
        _launch(campaign).held_by(missing.get("too-soon")),
    ]
    next(step for step in steps if step.state == State.TO_DO).state = State.NEXT
    return steps


def _jury(campaign: Campaign) -> Step:
    count = campaign.members.count()
    state, action = State.DONE, _("See the jury")
    text = ngettext("%(count)s member.", "%(count)s members.", count) % {"count": count}
    if count == 1:
        state, action = State.OPTIONAL, _("Invite jurors")
        text = _("The chair is the only member. Jurors can prepare, score and follow the offers.")
    url = reverse("campaign-members", args=[campaign.pk])
    return Step("jury", _("Jury"), state, text, url, action)


def _topics(campaign: Campaign, stock: Stock) -> Step:
    state, action = State.DONE, _("See the topics")
    text = ngettext("%(count)s topic is approved.", "%(count)s topics are approved.", stock.topics)
    text %= {"count": stock.topics}
    if not stock.topics:
        state, action = State.TO_DO, _("Add topics")
        text = _("Enter the topics, or invite supervisors to propose them.")
    url = reverse("preparation:topics", args=[campaign.pk])
    return Step("topics", _("Topics"), state, text, url, action, importable=True)


def _applications(campaign: Campaign) -> Step:
    opens, closes = campaign.applications_open, campaign.applications_close
    state, action = State.TO_DO, _("Change the dates")
    if not (opens and closes):
        state, action = State.OPTIONAL, _("Set the dates")
        text = _("With dates set, students apply and rank topics on this site themselves.")
    else:
        if timezone.now() < opens:
            text = _("They open on %(opens)s and close on %(closes)s.")
        elif campaign.takes_applications:
            text = _("Students can apply until %(closes)s. Offers can be launched after that.")
        else:
            state, text = State.DONE, _("They closed on %(closes)s.")
        zone = campaign.time_zone
        text %= {"opens": moment(opens, zone), "closes": moment(closes, zone)}
    url = reverse("campaign-settings", args=[campaign.pk]) + "#id_applications_open"
    step = Step("applications", _("Applications"), state, text, url, action, for_chair=True)
    if state == State.TO_DO and (shortage := topic_shortage(campaign)):
        step.text += " " + shortage
    if state == State.TO_DO and campaign.is_public:
        step.public_address = settings.SITE_URL + reverse("applications:call", args=[campaign.pk])
    elif state == State.TO_DO:
        step.text += " " + _("There is no public page, so students cannot sign up by themselves.")
        step.url = reverse("campaign-settings", args=[campaign.pk]) + "#id_is_public"
        step.action = _("Publish it, or change the dates")
    return step


def _students(campaign: Campaign, stock: Stock) -> Step:
    state = State.DONE if stock.competing else State.TO_DO
    action = _("See the students")
    closes = campaign.applications_close
    if not stock.students and closes and timezone.now() <= closes:
        text = _("Students appear here as they apply. You can also add some yourself.")
    elif not stock.students:
        text, action = _("Enter each student, their address and their ranking."), _("Add students")
    elif stock.competing == stock.students:
        text = ngettext(
            "%(count)s student has ranked topics.",
            "%(count)s students have ranked topics.",
            stock.students,
        ) % {"count": stock.students}
    else:
        text = _("Students who have ranked a topic and are in the running: %(count)s of %(all)s.")
        text %= {"count": stock.competing, "all": stock.students}
    url = reverse("preparation:students", args=[campaign.pk])
    return Step("students", _("Students"), state, text, url, action, importable=True)


def _values(user: User, campaign: Campaign, stock: Stock) -> Step:
    scorers = scoring_progress(user, campaign) if by_criteria(campaign) and stock.competing else []
    # A chair need not score, nor wait for everyone. A juror gets only their own progress.
    owes_scores = not is_chair(user, campaign) and not all(s.complete for s in scorers)
    state = State.TO_DO if stock.unvalued or owes_scores or not stock.competing else State.DONE
    if stock.competing:
        text = _("Pairs of a student and a topic that have a value: %(count)s of %(all)s.")
        text %= {"count": stock.pairs - stock.unvalued, "all": stock.pairs}
    else:
        text = _("The jury gives a value to each student on each topic that they rank.")
    if by_criteria(campaign):
        text += " " + _("A value comes from the jurors’ scores on the criteria.")
    elif state == State.TO_DO:
        text += " " + _("Enter or import them, or have each juror score on criteria.")
    page, action = _way_to_values(user, campaign, done=state == State.DONE)
    step = Step("values", _("Values"), state, text, reverse(page, args=[campaign.pk]), action)
    # An imported value would override the scores.
    step.importable = not by_criteria(campaign)
    step.scorers, step.overridden = scorers, stock.overridden
    if found := stage_to_close(campaign):
        stage, step.text = found
        step.state = State.TO_DO
        if is_chair(user, campaign):
            step.url, step.action = reverse("stages:home", args=[campaign.pk]), _("See the stages")
        if is_chair(user, campaign) and stage.criteria.exists():
            step.url = reverse("stages:stage", args=[campaign.pk, stage.pk])
            step.action = _("See who goes through")
    if is_chair(user, campaign):
        _lead_to_stage(step, campaign)
    return step


def _lead_to_stage(step: Step, campaign: Campaign) -> None:
    """The one under way, and those who wait to be invited to its slots."""
    step.stage = campaign.stages.filter(closed_at=None).first()
    if step.stage and step.stage.slots.exists():
        step.to_invite = to_invite(step.stage).count()


def _way_to_values(user: User, campaign: Campaign, *, done: bool) -> tuple[str, str]:
    if not by_criteria(campaign):
        return "scoring:home", _("See the values") if done else _("Enter the values")
    if not is_chair(user, campaign):
        return "scoring:queue", _("See your scores") if done else _("Score the candidacies")
    if not campaign.criteria.exists():
        return "scoring:method", _("Add the criteria")
    if done:
        return "scoring:home", _("See the values")
    return "scoring:queue", _("Score the candidacies")


def _launch(campaign: Campaign) -> Step:
    text = _("The chair picks a protocol, reads the first offers, and sends them.")
    url = reverse("dashboard:launch", args=[campaign.pk])
    return Step("launch", _("Launch"), State.TO_DO, text, url, _("Review the launch"))
