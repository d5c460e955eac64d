from django.urls import path
from django.views.generic import TemplateView

app_name = "log"
urlpatterns = [
    path("log/", TemplateView.as_view(template_name="base.html"), name="entries"),
]
