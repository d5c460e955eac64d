from django.urls import path

from jury.supervision import views

app_name = "supervision"
urlpatterns = [
    path("supervision/", views.home, name="home"),
    path("supervision/propose/", views.propose, name="propose"),
    path("supervision/<int:topic_id>/", views.applicants, name="applicants"),
    path("supervision/<int:topic_id>/edit/", views.propose, name="edit"),
    path("supervision/<int:topic_id>/remove/", views.remove, name="remove"),
    path(
        "supervision/<int:topic_id>/students/<int:student_id>/", views.applicant, name="applicant"
    ),
]
