from django.urls import path
from django.views.generic import TemplateView

from jury.results import views

app_name = "results"
urlpatterns = [
    path("results/", views.home, name="home"),
    path("results/why/", views.why, name="why"),
    path("results/matching.<slug:extension>", views.export, name="export"),
    path("results/record.json", views.record, name="record"),
    path("me/letter/", TemplateView.as_view(template_name="base.html"), name="letter"),
]
