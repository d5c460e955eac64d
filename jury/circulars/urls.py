from django.urls import path

from jury.circulars import views

app_name = "circulars"
urlpatterns = [path("students/write/", views.write, name="write")]
