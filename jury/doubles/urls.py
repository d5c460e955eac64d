from django.urls import path

from jury.doubles import views

app_name = "doubles"
urlpatterns = [
    path("students/doubles/", views.doubles, name="list"),
    path("students/<int:student_id>/merge/<int:other_id>/", views.merge, name="merge"),
]
