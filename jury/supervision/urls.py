from django.urls import path
from django.views.generic import TemplateView

app_name = "supervision"
urlpatterns = [
    path("supervision/", TemplateView.as_view(template_name="base.html"), name="home"),
]
