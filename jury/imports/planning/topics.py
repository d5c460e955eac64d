"""The file's topics and supervisors, against the campaign's."""

from collections import Counter

from django.utils.translation import gettext_noop

from grants import sheets
from grants.campaigns.models import Supervisor, Topic
from grants.sheets import Layout, Note, Role, match_key
from grants.sheets.notes import note
from grants.sheets.text import paragraphs, words
from jury.imports.planning.plan import Difference, Plan, assign
from jury.scoring.models import Rules

UNKNOWN = gettext_noop("The topic “%(title)s” is unknown in this campaign.")
ALIKE = gettext_noop("“%(title)s” will be a topic of its own, apart from “%(other)s”.")
CHAIR_INVITES = gettext_noop("Only the chair can give a supervisor an address.")
UNINVITED = gettext_noop(
    "%(name)s will be able to sign in and see their applicants. No invitation is mailed."
)
MOVED = gettext_noop(
    "%(name)s is known at %(old)s. This moves all their topics (%(count)s), and the sight of the "
    "applicants, to %(new)s. If this is another person, give them another name in the file."
)
STUDENTS_ADDRESS = gettext_noop("This address belongs to a student of this campaign.")
TAKEN = gettext_noop("This address belongs to the supervisor “%(name)s”.")


def plan_topics(plan: Plan) -> None:
    supervisors = Supervisors(plan)
    known = list(plan.campaign.topics.all())
    by_title = {topic.title: topic for topic in known}
    by_key = {match_key(topic.title): topic for topic in known}
    may_create = (
        not known
        or plan.answers.get("unknown_topics") == "create"
        or any(table.layout is Layout.TOPICS for table in plan.reading.tables)
    )
    for said in plan.reading.topics:
        topic = by_title.get(said.title) or by_key.get(match_key(said.title))
        if topic or may_create:
            topic = topic or Topic(campaign_id=plan.campaign.pk, title=said.title)
            _update(plan, topic, said, supervisors)
        else:
            unknown = note(UNKNOWN, title=said.title).settled_by("unknown_topics")
            plan.problem(unknown, said, said.column)
    _remark_on_likeness(plan, known)


def _remark_on_likeness(plan: Plan, known: list[Topic]) -> None:
    """Accents and punctuation may tell two topics apart, or may be a slip that doubles one."""
    titles = {words(topic.title): topic.title for topic in known}
    for said in plan.reading.topics:
        topic = plan.topic_of.get(said.title)
        if topic and not topic.pk:
            other = titles.setdefault(words(said.title), said.title)
            if other != said.title:
                plan.remark(note(ALIKE, title=said.title, other=other), said, said.column)


def _update(plan: Plan, topic: Topic, said: sheets.Topic, supervisors: "Supervisors") -> None:
    plan.topic_of[said.title] = topic
    differences = assign(topic, "places", Role.PLACES, said.places)
    if paragraphs(topic.description) != said.description:
        differences += assign(topic, "description", Role.DESCRIPTION, said.description)
    old = supervisors.by_id.get(topic.supervisor_id)
    new = supervisors.of(said) if said.supervisor else old
    if new and new is not old:
        if supervisors.recuses_actor(new):
            plan.own_titles.add(said.title)
        topic.supervisor = new
        differences.append(Difference(Role.SUPERVISOR.value, old and old.name, new.name))
    if differences:
        plan.guard(said, None, topic.pk)
    plan.keep("topics", plan.topics, topic, differences, topic.title)


class Supervisors:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        known = list(plan.campaign.supervisors.select_related("user"))
        self.by_id: dict[int | None, Supervisor] = {s.pk: s for s in known}
        self._by_name = {match_key(s.name): s for s in known}
        self._by_address = {s.user.email: s for s in known if s.user}
        self._of_students = set(plan.campaign.students.values_list("user__email", flat=True))
        self._topic_counts = Counter(plan.campaign.topics.values_list("supervisor", flat=True))
        self._seen: dict[str, Supervisor] = {}
        self._recuses = not plan.by_chair and Rules.of(plan.campaign).recuse_supervisors

    def recuses_actor(self, supervisor: Supervisor) -> bool:
        return self._recuses and supervisor.user_id == self.plan.actor.pk

    def of(self, said: sheets.Topic) -> Supervisor:
        if said.supervisor not in self._seen:
            self._seen[said.supervisor] = self._update(said)
        return self._seen[said.supervisor]

    def _update(self, said: sheets.Topic) -> Supervisor:
        plan, address = self.plan, said.supervisor_email
        supervisor = (
            self._by_name.get(match_key(said.supervisor))
            or self._by_address.get(said.supervisor.lower())  # named by address alone
            or Supervisor(campaign_id=plan.campaign.pk, name=said.supervisor)
        )
        differences = assign(supervisor, "cap", Role.SUPERVISOR_CAP, said.supervisor_cap)
        if address and self._by_address.get(address) is not supervisor:
            if refusal := self._refusal(address):
                plan.problem(refusal, said, Role.SUPERVISOR_EMAIL)
            else:
                self._by_address[address] = plan.addresses[address] = supervisor
                plan.remark(note(UNINVITED, name=supervisor.name), said, Role.SUPERVISOR_EMAIL)
                before = supervisor.user and supervisor.user.email
                if before:
                    count = self._topic_counts[supervisor.pk]
                    moved = note(MOVED, name=supervisor.name, old=before, new=address, count=count)
                    plan.remark(moved, said, Role.SUPERVISOR_EMAIL)
                differences.append(Difference(Role.SUPERVISOR_EMAIL.value, before, address))
        plan.keep("supervisors", plan.supervisors, supervisor, differences, supervisor.name)
        return supervisor

    def _refusal(self, address: str) -> Note | None:
        if not self.plan.by_chair:
            return note(CHAIR_INVITES)
        if address in self._of_students:
            return note(STUDENTS_ADDRESS)
        if address in self._by_address:
            return note(TAKEN, name=self._by_address[address].name)
        return None
