from django.urls import path
from django.views.generic import TemplateView

app_name = "results"
urlpatterns = [
    path("results/", TemplateView.as_view(template_name="base.html"), name="home"),
    path("me/letter/", TemplateView.as_view(template_name="base.html"), name="letter"),
]
