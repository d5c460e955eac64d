from django.urls import path
from django.views.generic import TemplateView

app_name = "changes"
urlpatterns = [
    path("changes/", TemplateView.as_view(template_name="base.html"), name="menu"),
]
