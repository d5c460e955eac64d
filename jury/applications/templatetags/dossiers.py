from django import template

from grants.campaigns.access import is_chair
from grants.campaigns.models import Topic
from jury.applications.dossier import dossier_of
from students.models import Student

register = template.Library()


@register.inclusion_tag("dossiers/dossier.html", takes_context=True)
def dossier(
    context: template.Context, student: Student, topic: Topic | None = None
) -> dict[str, object]:
    """The documents, answers and references that the page's reader may see.

    A page that sets `may_recall` also gives the chair the links to ask for a document again.
    """
    user, campaign = context["request"].user, student.campaign
    recalls = context.get("may_recall") and not campaign.launched_at and is_chair(user, campaign)
    return {"student": student, "dossier": dossier_of(user, student, topic), "recalls": recalls}
