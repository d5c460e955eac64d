from django.urls import include, path

from jury.assignments import views

app_name = "assignments"
pages = [
    path("", views.home, name="home"),
    path("students/<int:student_id>/", views.student, name="student"),
    path("share/jurors/", views.share, {"among": "jurors"}, name="share"),
    path("share/panels/", views.share, {"among": "panels"}, name="share-panels"),
    path("clear/", views.clear, name="clear"),
    path("remind/", views.remind, name="remind"),
    path("panels/new/", views.panel, name="panel-new"),
    path("panels/<int:panel_id>/", views.panel, name="panel"),
    path("panels/<int:panel_id>/remove/", views.remove_panel, name="panel-remove"),
]
urlpatterns = [path("values/assignments/", include(pages))]
