from django.urls import path
from django.views.generic import TemplateView

app_name = "answers"
urlpatterns = [
    path("me/", TemplateView.as_view(template_name="base.html"), name="status"),
]
