from django.urls import path

from jury.copying import views

app_name = "copying"
urlpatterns = [path("copy/", views.copy, name="copy")]
