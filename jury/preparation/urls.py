from django.urls import path
from django.views.generic import TemplateView

app_name = "preparation"
urlpatterns = [
    path("topics/", TemplateView.as_view(template_name="base.html"), name="topics"),
    path("students/", TemplateView.as_view(template_name="base.html"), name="students"),
    path(
        "students/<int:student_id>/",
        TemplateView.as_view(template_name="base.html"),
        name="student",
    ),
]
