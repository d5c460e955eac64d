from django.urls import path

from jury.meeting import views

app_name = "meeting"
urlpatterns = [path("values/meeting/", views.home, name="home")]
