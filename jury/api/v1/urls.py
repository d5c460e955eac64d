from django.urls import include, path

from jury.api.endpoints import Endpoint
from jury.api.v1 import (
    campaigns,
    candidacies,
    changes,
    imports,
    offers,
    results,
    runs,
    standing_answers,
    students,
    supervisors,
    topics,
)

# In the order of the reference.
OF_A_CAMPAIGN: list[tuple[str, type[Endpoint], str]] = [
    ("", campaigns.OneCampaign, "campaign"),
    ("settings/", campaigns.Settings, "settings"),
    ("members/", campaigns.Members, "members"),
    ("members/<int:member_id>/", campaigns.OneMember, "member"),
    ("supervisors/", supervisors.Supervisors, "supervisors"),
    ("supervisors/<int:supervisor_id>/", supervisors.OneSupervisor, "supervisor"),
    ("topics/", topics.Topics, "topics"),
    ("topics/<int:topic_id>/", topics.OneTopic, "topic"),
    ("topics/<int:topic_id>/decision/", topics.Decision, "decision"),
    ("topics/<int:topic_id>/applicants/", topics.Applicants, "applicants"),
    ("students/", students.Students, "students"),
    ("students/doubles/", students.Doubles, "doubles"),
    ("students/<int:student_id>/", students.OneStudent, "student"),
    ("students/<int:student_id>/ranking/", students.Ranking, "ranking"),
    ("application/", students.Application, "application"),
    ("candidacies/", candidacies.Candidacies, "candidacies"),
    ("candidacies/<int:candidacy_id>/value/", candidacies.PairValue, "value"),
    ("imports/", imports.Imports, "imports"),
    ("imports/<int:upload_id>/", imports.OneImport, "import"),
    ("imports/<int:upload_id>/options/", imports.Options, "import-options"),
    ("imports/<int:upload_id>/save/", imports.Saving, "import-save"),
    ("run/", runs.TheRun, "run"),
    ("run/approve/", runs.Approval, "approve"),
    ("run/close/", runs.Closing, "close"),
    ("run/record/", runs.Record, "record"),
    ("offers/", offers.Offers, "offers"),
    ("offers/<int:offer_id>/", offers.OneOffer, "offer"),
    ("offers/<int:offer_id>/why/", offers.Why, "why"),
    ("offers/<int:offer_id>/answer/", offers.Answer, "answer"),
    ("students/<int:student_id>/outcome/", offers.Outcome, "outcome"),
    ("students/<int:student_id>/withdraw/", offers.Withdrawal, "withdraw"),
    (
        "students/<int:student_id>/standing-answer/",
        standing_answers.OneStandingAnswer,
        "standing-answer",
    ),
    ("standing-answers/", standing_answers.StandingAnswers, "standing-answers"),
    ("standing-answers/invite/", standing_answers.Invitation, "standing-invitation"),
    *((f"run/changes/{slug}/", view, f"change-{slug}") for slug, view in changes.ENDPOINTS.items()),
    ("results/", results.Result, "results"),
    ("results/matching/", results.Matching, "matching"),
    ("results/unfunded/", results.Unfunded, "unfunded"),
]

urlpatterns = [
    path("campaigns/", campaigns.Campaigns.as_view(), name="campaigns"),
    path(
        "campaigns/<int:campaign_id>/",
        include([path(route, view.as_view(), name=name) for route, view, name in OF_A_CAMPAIGN]),
    ),
]
