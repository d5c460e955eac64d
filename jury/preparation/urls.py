from django.urls import include, path

from jury.preparation.views import students, supervisors, topics

supervisor_pages = [
    path("", supervisors.supervisors, name="supervisors"),
    path("new/", supervisors.edit, name="new-supervisor"),
    path("<int:supervisor_id>/edit/", supervisors.edit, name="edit-supervisor"),
    path("<int:supervisor_id>/invite/", supervisors.invite, name="invite-supervisor"),
    path("<int:supervisor_id>/remove/", supervisors.remove, name="remove-supervisor"),
]

app_name = "preparation"
urlpatterns = [
    path("topics/", topics.topics, name="topics"),
    path("topics/new/", topics.edit, name="new-topic"),
    path("topics/<int:topic_id>/edit/", topics.edit, name="edit-topic"),
    path("topics/<int:topic_id>/remove/", topics.remove, name="remove-topic"),
    path("topics/<int:topic_id>/approve/", topics.approve, name="approve-topic"),
    path("topics/<int:topic_id>/reject/", topics.reject, name="reject-topic"),
    path("topics/supervisors/", include(supervisor_pages)),
    path("students/", students.students, name="students"),
    path("students/new/", students.add, name="new-student"),
    path("students/<int:student_id>/", students.student, name="student"),
    path("students/<int:student_id>/edit/", students.edit, name="edit-student"),
    path("students/<int:student_id>/remove/", students.remove, name="remove-student"),
    path("students/<int:student_id>/topics/", students.choose, name="choose"),
    path("students/<int:student_id>/ranking/", students.rank, name="rank"),
]
