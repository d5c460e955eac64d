"""What the keys and codes in an entry's `before` and `after` are called."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign, Role, Topic
from jury.scoring.models import Criterion, Rules
from protocols.clock import Cause
from protocols.labels import PROTOCOLS
from protocols.models import Offer, Run, StandingAnswer
from students.models import Opinion

_SETTINGS = [*Campaign._meta.fields, *Rules._meta.fields]

KEYS: dict[str, object] = {
    **{field.name: field.verbose_name for field in _SETTINGS},
    "about": _("what is scored"),
    "assignments": _("assignments"),
    "awarded": _("grants awarded"),
    "campaign": _("campaign no."),
    "cap": _("cap"),
    "cause": _("time lost to"),
    "criterion": _("criterion"),
    "accept": _("accepts in advance"),
    "acceptance": _("acceptance in advance"),
    "cut": _("last rank still wanted"),
    "deadline": _("deadline"),
    "document": _("document no."),
    "edition": _("list no."),
    "eligible": _("eligible"),
    "joined": _("joined the group"),
    "left": _("left the group"),
    "jurors": _("jurors"),
    "lets_through": _("students let through"),
    "method": _("method"),
    "offer": _("offer no."),
    "on_behalf": _("recorded by the chair"),
    "other_student": _("other record no."),
    "out": _("students out"),
    "panel": _("panel"),
    "pass_mark": _("pass mark"),
    "place": _("place"),
    "places": _("places"),
    "protocol": _("protocol"),
    "ranks": _("ranking"),
    "referee": _("referee no."),
    "references": _("letters of reference"),
    "role": _("role"),
    "score": _("score"),
    "seed": _("seed of the draw"),
    "size": _("bytes"),
    "slots": _("slots"),
    "starts_at": _("starts on"),
    "stage": _("stage"),
    "status": _("status"),
    "students": _("students"),
    "supervisor": _("supervisor"),
    "through": _("goes through"),
    "topics": _("topics"),
    "user": _("account"),
    "value": _("value"),
    "verdict": _("opinion"),
    "visible": _("visible to jurors and supervisors"),
    "weight": _("weight"),
    # What an import counted.
    "candidacies_removed": _("candidacies removed"),
    "rankings_changed": _("rankings changed"),
    "rankings_new": _("new rankings"),
    "students_changed": _("students changed"),
    "students_new": _("new students"),
    "supervisors_changed": _("supervisors changed"),
    "supervisors_new": _("new supervisors"),
    "topics_changed": _("topics changed"),
    "topics_new": _("new topics"),
    "values_changed": _("values changed"),
    "values_new": _("new values"),
}

_CODES: dict[str, Sequence[tuple[str, object]]] = {
    "about": Criterion.About.choices,
    "acceptance": StandingAnswer.Acceptance.choices,
    "cause": [
        (Cause.LATE_MAIL, _("a mail that left late")),
        (Cause.LATE_LINK, _("a sign-in link that left late")),
        (Cause.OUTAGE, _("an outage of the site")),
        (Cause.RESTORE, _("a restored backup")),
    ],
    "method": Rules.TieBreak.choices,
    "protocol": [(protocol, said.name) for protocol, said in PROTOCOLS.items()],
    "role": Role.choices,
    "score": [("abstain", _("Abstain"))],
    "scoring": Campaign.Scoring.choices,
    "silence": Campaign.Silence.choices,
    "verdict": Opinion.Verdict.choices,
}


def code_label(action: str, key: str, code: str) -> object | None:
    if key != "status":
        return dict(_CODES.get(key, [])).get(code)
    of = {"topic": Topic.Status.choices, "run": Run.Status.choices}
    of_students = [*Offer.Status.choices, ("competing", _("Back in, with their whole list"))]
    return dict(of.get(action.partition(".")[0], of_students)).get(code)
