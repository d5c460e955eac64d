from django.urls import include, path

from students.views import application, call

own = [
    path("", application.application, name="application"),
    path("name/", application.name, name="name"),
    path("topics/", application.choose, name="choose"),
    path("ranking/", application.rank, name="rank"),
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
    path("campaigns/<int:campaign_id>/application/", include(own)),
    path(
        "campaigns/<int:campaign_id>/documents/<int:document_id>/",
        application.document,
        name="document",
    ),
]
