from django.urls import path
from django.views.generic import TemplateView

app_name = "changes"
urlpatterns = [
    path("changes/", TemplateView.as_view(template_name="base.html"), name="menu"),
    path(
        "changes/students/<int:student_id>/",
        TemplateView.as_view(template_name="base.html"),
        name="student",
    ),
    path("changes/<slug:kind>/", TemplateView.as_view(template_name="base.html"), name="change"),
]
