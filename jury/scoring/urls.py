from django.urls import include, path

from jury.scoring.views import conflicts, grid, method, order, pairs, queue, review

app_name = "scoring"
pages = [
    path("", grid.home, name="home"),
    path("save/", grid.save_cell, name="save"),
    path("students/<int:student_id>/", pairs.student, name="student"),
    path(
        "students/<int:student_id>/eligibility/",
        pairs.student_eligibility,
        name="student-eligibility",
    ),
    path("pairs/<int:candidacy_id>/", pairs.pair, name="pair"),
    path("pairs/<int:candidacy_id>/override/", pairs.override, name="override"),
    path("pairs/<int:candidacy_id>/eligibility/", pairs.pair_eligibility, name="pair-eligibility"),
    path("queue/", queue.home, name="queue"),
    path("queue/students/<int:student_id>/", queue.score_student, name="score-student"),
    path("queue/topics/<int:topic_id>/", queue.score_topic, name="score-topic"),
    path("progress/", review.progress, name="progress"),
    path("disagreements/", review.disagreements, name="disagreements"),
    path("scores.csv", review.export, {"kind": "csv"}, name="export-csv"),
    path("scores.xlsx", review.export, {"kind": "xlsx"}, name="export-xlsx"),
    path("method/", method.home, name="method"),
    path("method/criteria/new/", method.criterion, name="criterion-new"),
    path("method/criteria/<int:criterion_id>/", method.criterion, name="criterion"),
    path("method/criteria/<int:criterion_id>/remove/", method.remove, name="criterion-remove"),
    path("method/overrides/", method.clear_overrides, name="clear-overrides"),
    path("conflicts/", conflicts.home, name="conflicts"),
    path("conflicts/students/<int:student_id>/", conflicts.with_student, name="conflict-student"),
    path("conflicts/topics/<int:topic_id>/", conflicts.with_topic, name="conflict-topic"),
    path("conflicts/<int:conflict_id>/lift/", conflicts.lift, name="conflict-lift"),
    path("order/", order.home, name="order"),
    path("order/<int:student_id>/", order.move, name="order-move"),
]
urlpatterns = [path("values/", include(pages))]
