from django.urls import include, path

from jury.stages import views

app_name = "stages"
pages = [
    path("", views.home, name="home"),
    path("new/", views.edit, name="new"),
    path("<int:stage_id>/", views.stage, name="stage"),
    path("<int:stage_id>/edit/", views.edit, name="edit"),
    path("<int:stage_id>/remove/", views.remove, name="remove"),
    path("<int:stage_id>/close/", views.close, name="close"),
    path("<int:stage_id>/students/<int:student_id>/<slug:decision>/", views.decide, name="decide"),
]
urlpatterns = [path("values/stages/", include(pages))]
