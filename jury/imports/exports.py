"""Files to download: empty templates, and the campaign's pairs table. Both import again."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from grants import sheets
from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign
from jury.scoring.recusal import sight_of
from jury.scoring.values import pair_values
from students.models import Candidacy

WRITERS = {"xlsx": sheets.write_xlsx, "csv": sheets.write_csv}
PAIR_COLUMNS = "student email name topic rank value places supervisor supervisor_cap"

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
}


def template(kind: str, extension: str) -> bytes:
    _label, headings, rows = TEMPLATES[kind]
    return WRITERS[extension](headings.split(), rows)


def pairs_table(user: User, campaign: Campaign, extension: str) -> bytes:
    """Every candidacy. A value that is hidden from this person is blank."""
    require(user, campaign, *JURY)
    return WRITERS[extension](PAIR_COLUMNS.split(), _pairs(user, campaign))


def _pairs(user: User, campaign: Campaign) -> Iterator[Sequence[sheets.Cell]]:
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
            yield (
                *students[student],
                title,
                rank,
                None if value is None else value.normalize(),
                *details,
            )
