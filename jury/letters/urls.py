from django.urls import path

from jury.letters import views

app_name = "letters"
urlpatterns = [
    path("settings/letter/", views.edit, name="edit"),
    path("results/letters/release/", views.release, name="release"),
    path("results/letters/<int:student_id>/name/", views.name, name="name"),
]
