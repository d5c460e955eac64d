from django.urls import path
from django.views.generic import TemplateView

app_name = "imports"
urlpatterns = [
    path("import/", TemplateView.as_view(template_name="base.html"), name="upload"),
]
