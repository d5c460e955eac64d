from grants import pdf
from grants.campaigns.models import Campaign
from jury.notices.selectors import untold
from jury.publications.editions import Edition


def doubts_of(campaign: Campaign, edition: Edition) -> dict[str, object]:
    """What the chair should know before these lists are public."""
    head, lines = edition.publication, [line for s in edition.sections for line in s.lines]
    words = [head.title, head.institution, head.note, *(s.fund for s in edition.sections)]
    listed = campaign.students.filter(pk__in={pk for pk, label in lines if label})
    return {
        "nameless": listed.filter(name="").count() if head.by == head.By.NAME else 0,
        "unprintable": sorted(pdf.unprintable(" ".join(words + [label for _pk, label in lines]))),
        "untold": untold(campaign).count(),
    }
