from django.urls import path

from jury.results import views
from jury.results.lists import views as lists
from jury.results.printouts import Kind

app_name = "results"
urlpatterns = [
    path("results/", views.home, name="home"),
    path("results/why/", views.why, name="why"),
    path("results/lists/", lists.lists, name="lists"),
    path("results/reserve.<slug:extension>", lists.reserve_file, name="reserve-file"),
    path("results/matching.<slug:extension>", views.export, name="export"),
    path("results/record.json", views.record, name="record"),
    path("results/minutes.pdf", views.minutes, name="minutes"),
    path("results/minutes/", views.progress, {"kind": Kind.MINUTES}, name="minutes-progress"),
    path("results/letters.zip", views.letters, name="letters"),
    path("results/letters/", views.progress, {"kind": Kind.LETTERS}, name="letters-progress"),
    path("results/letters/<int:student_id>/", views.student_letter, name="student-letter"),
    path("me/letter/", views.letter, name="letter"),
]
