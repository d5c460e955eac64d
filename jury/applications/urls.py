from django.urls import include, path

from jury.applications.views import call, following

of_the_call = [
    path("", call.home, name="call"),
    path("documents/new/", call.requirement, name="new-requirement"),
    path("documents/<int:requirement_id>/", call.requirement, name="requirement"),
    path(
        "documents/<int:requirement_id>/remove/", call.remove_requirement, name="remove-requirement"
    ),
    path("questions/new/", call.question, name="new-question"),
    path("questions/<int:question_id>/", call.question, name="question"),
    path("questions/<int:question_id>/groups/", call.placements, name="placements"),
    path("questions/<int:question_id>/remove/", call.remove_question, name="remove-question"),
    path("references/", call.references, name="references"),
]
of_a_student = [
    path("ask/<slug:slot>/", following.recall, name="recall"),
    path("ask/<slug:slot>/cancel/", following.cancel_recall, name="cancel-recall"),
    path("more-time/", following.more_time, name="more-time"),
    path("groups/<int:group_id>/", following.correct_group, name="correct-group"),
]

app_name = "dossiers"
urlpatterns = [
    path("students/call/", include(of_the_call)),
    path("students/<int:student_id>/", include(of_a_student)),
    path("references/<int:referee_id>/", following.letter, name="letter"),
]
