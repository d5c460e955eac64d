from django.urls import path

from jury.in_advance import views

app_name = "in-advance"
urlpatterns = [
    path("", views.answers, name="answers"),
    path("invite/", views.invite, name="invite"),
    path("students/<int:student_id>/", views.record, name="record"),
    path("students/<int:student_id>/take-back/", views.take_back, name="take-back"),
]
