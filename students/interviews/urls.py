from django.urls import path

from students.interviews import views

app_name = "interviews"
urlpatterns = [
    path("application/interviews/<int:stage_id>/", views.own, name="own"),
    path("application/interviews/<int:stage_id>/interview.ics", views.calendar, name="calendar"),
]
