from django.urls import path

from jury.log import views

app_name = "log"
urlpatterns = [
    path("log/", views.entries, name="entries"),
    path("log/export.<str:extension>", views.export, name="export"),
]
