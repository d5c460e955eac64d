"""Files to download: empty templates, the campaign's pairs and its rules. All import again."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from grants import sheets
from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign, Role
from grants.sheets import groups, rules
from jury.scoring.recusal import sight_of
from jury.scoring.values import pair_values
from students.funding.models import Group
from students.funding.selectors import discretion_of
from students.funding.services import stated_rules
from students.models import Candidacy

WRITERS = {"xlsx": sheets.write_xlsx, "csv": sheets.write_csv}
PAIR_COLUMNS = "student email name topic rank value places supervisor supervisor_cap"
Grouped = dict[str, dict[int, list[str]]]  # for each column, the groups of each id

# Label, headings and invented rows.
TEMPLATES: dict[str, tuple[object, str, list[Sequence[sheets.Cell]]]] = {
    "pairs": (
        _("Everything in one table"),
        PAIR_COLUMNS,
        [
            ["s1", "ana@uni.example", "Ana Example", "Graph theory", 1, 15, 1, "Dr Sample", 2],
            ["s1", "ana@uni.example", "Ana Example", "Social choice", 2, 14, 2, "Dr Sample", 2],
            ["s2", "ben@uni.example", "Ben Example", "Social choice", 1, 12, 2, "Dr Sample", 2],
        ],
    ),
    "topics": (
        _("Topics and supervisors"),
        "topic places supervisor supervisor_cap description",
        [
            ["Graph theory", 1, "Dr Sample", 2, "Colouring sparse graphs."],
            ["Social choice", 2, "Dr Sample", 2, "Voting rules for committees."],
        ],
    ),
    "students": (
        _("Students and their addresses"),
        "student email name",
        [["s1", "ana@uni.example", "Ana Example"], ["s2", "ben@uni.example", "Ben Example"]],
    ),
    "choices": (
        _("Students’ choices"),
        "email choice1 choice2 choice3",
        [
            ["ana@uni.example", "Graph theory", "Social choice"],
            ["ben@uni.example", "Social choice"],
        ],
    ),
    "rules": (
        _("Funds and limits, if not all grants are alike"),
        " ".join(rules.HEADER),
        [
            ["fund", "School", 6],
            ["fund", "Region", 2, "Coast; Forest"],
            ["limit", "Marine lab", 3, "Marine lab", None, "School"],
            ["limit", "International", 3, None, "International"],
        ],
    ),
}


def template(kind: str, extension: str) -> bytes:
    _label, headings, rows = TEMPLATES[kind]
    return WRITERS[extension](headings.split(), rows)


def pairs_table(user: User, campaign: Campaign, extension: str) -> bytes:
    """Every candidacy. A value that is hidden from this person is blank."""
    require(user, campaign, *JURY)
    grouped = _grouped(user, campaign)
    return WRITERS[extension]([*PAIR_COLUMNS.split(), *grouped], _pairs(user, campaign, grouped))


def rules_table(user: User, campaign: Campaign, extension: str) -> bytes:
    """For the chair alone: imported again, a table without the hidden rules would remove them."""
    require(user, campaign, Role.CHAIR)
    rows: list[Sequence[sheets.Cell]] = [
        (r.rule, r.name, r.grants, *map(groups.joined, (r.topics, r.students, r.funds)))
        for r in stated_rules(campaign)
    ]
    return WRITERS[extension](rules.HEADER, rows)


def _grouped(user: User, campaign: Campaign) -> Grouped:
    """Students' groups go to the chair alone: imported again, a part would replace the whole."""
    known = discretion_of(user, campaign)
    columns = {
        "topic_groups": known.group_names(Group.Kind.TOPICS),
        "student_groups": known.group_names(Group.Kind.STUDENTS) if known.whole else {},
    }
    return {heading: names for heading, names in columns.items() if names}


def _pairs(user: User, campaign: Campaign, grouped: Grouped) -> Iterator[Sequence[sheets.Cell]]:
    rows = Candidacy.objects.filter(student__campaign=campaign).order_by("student", "rank", "topic")
    # Read first: a student or topic that is added meanwhile is then known below.
    pairs = list(rows.values_list("student", "topic", "rank"))
    students = {
        s.pk: (s.reference, s.email, s.name) for s in campaign.students.select_related("user")
    }
    columns = ("pk", "title", "places", "supervisor__name", "supervisor__cap")
    topics = {pk: rest for pk, *rest in campaign.topics.values_list(*columns)}
    values, sight = pair_values(campaign), sight_of(user, campaign)
    for student, topic, rank in pairs:
        if student in students and topic in topics:
            value = values.get((student, topic)) if sight.sees(student, topic) else None
            title, *details = topics[topic]
            ids = {"topic_groups": topic, "student_groups": student}
            yield (
                *students[student],
                title,
                rank,
                None if value is None else value.normalize(),
                *details,
                *(groups.joined(names.get(ids[column], [])) for column, names in grouped.items()),
            )
