from django.urls import path
from django.views.generic import TemplateView

app_name = "privacy"
urlpatterns = [
    path("admin/privacy/", TemplateView.as_view(template_name="base.html"), name="home"),
    path("account/data/", TemplateView.as_view(template_name="base.html"), name="download"),
]
