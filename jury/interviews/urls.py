from django.urls import include, path

from jury.interviews import views

app_name = "timetable"
of_a_stage = [
    path("", views.slots, name="slots"),
    path("unbooked/", views.unbooked, name="unbooked"),
    path("offer/", views.offer, name="offer"),
    path("cancel/", views.cancel, name="cancel"),
    path("relocate/", views.relocate, name="relocate"),
    path("invite/", views.invite, name="invite"),
    path("remind/", views.remind, name="remind"),
    path("students/<int:student_id>/", views.book, name="book"),
    path("students/<int:student_id>/cancel/", views.unbook, name="unbook"),
]
urlpatterns = [
    path("values/interviews/", views.timetable, name="own"),
    path("values/interviews/interviews.ics", views.calendar, name="calendar"),
    path("values/interviews/<int:stage_id>/", include(of_a_stage)),
]
