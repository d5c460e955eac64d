from django.urls import path

from jury.imports import views

app_name = "imports"
urlpatterns = [
    path("import/", views.upload, name="upload"),
    path("import/<int:upload_id>/", views.preview, name="preview"),
    path("import/<int:upload_id>/discard/", views.discard, name="discard"),
    path("import/templates/<slug:kind>.<slug:extension>", views.template, name="template"),
    path("import/pairs.<slug:extension>", views.export, name="export"),
    path("import/rules.<slug:extension>", views.export_rules, name="rules"),
]
