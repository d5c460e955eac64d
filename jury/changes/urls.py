from django.urls import path

from jury.changes import views

app_name = "changes"
urlpatterns = [
    path("changes/", views.menu, name="menu"),
    path("changes/<slug:kind>/", views.change, name="change"),
    path("changes/students/<int:student_id>/", views.student, name="student"),
    path("changes/students/<int:student_id>/<slug:kind>/", views.change, name="student-change"),
]
