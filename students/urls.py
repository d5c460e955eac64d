from django.urls import include, path

from students.views import application, call, referees

own = [
    path("", application.application, name="application"),
    path("name/", application.name, name="name"),
    path("topics/", application.choose, name="choose"),
    path("ranking/", application.rank, name="rank"),
    path("answers/", application.answers, name="answers"),
    path("attach/<slug:slot>/", application.attach, name="attach"),
    path("referees/new/", referees.name, name="name-referee"),
    path("referees/<int:referee_id>/replace/", referees.name, name="replace-referee"),
    path("referees/<int:referee_id>/remind/", referees.remind, name="remind-referee"),
    path("withdraw/", application.withdraw, name="withdraw"),
    path(
        "documents/<int:document_id>/remove/", application.remove_document, name="remove-document"
    ),
]

app_name = "applications"
urlpatterns = [
    path("calls/<int:campaign_id>/", call.call, name="call"),
    path("calls/<int:campaign_id>/sent/", call.link_sent, name="link-sent"),
    path("calls/<int:campaign_id>/start/", call.start, name="start"),
    path("references/<slug:token>/", referees.reference, name="reference"),
    path("references/<slug:token>/decline/", referees.decline, name="decline-reference"),
    path("campaigns/<int:campaign_id>/application/", include(own)),
    path(
        "campaigns/<int:campaign_id>/documents/<int:document_id>/",
        application.document,
        name="document",
    ),
]
