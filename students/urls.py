from django.urls import path
from django.views.generic import TemplateView

app_name = "applications"
urlpatterns = [
    path(
        "campaigns/<int:campaign_id>/application/",
        TemplateView.as_view(template_name="base.html"),
        name="application",
    ),
    path("calls/<int:campaign_id>/", TemplateView.as_view(template_name="base.html"), name="call"),
]
