from django.urls import path

from jury.notices import views

app_name = "notices"
urlpatterns = [
    path("values/notices/", views.home, name="home"),
    path("values/notices/<int:student_id>/", views.reword, name="reword"),
]
