from django.urls import include, path, re_path

from jury.api import errors, reference, schema

app_name = "api"
urlpatterns = [
    path("", reference.page, name="reference"),
    path("v1/schema/", schema.Document.as_view(), name="schema"),
    path("v1/", include("jury.api.v1.urls")),
    re_path(r"", errors.no_route, name="no-route"),
]
