from django.urls import path
from django.views.generic import TemplateView

app_name = "operations"
urlpatterns = [
    path("status/", TemplateView.as_view(template_name="base.html"), name="status"),
    path("outbox/", TemplateView.as_view(template_name="base.html"), name="outbox"),
]
