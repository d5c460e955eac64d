from django.urls import path

from jury.demo import views

app_name = "demo"
urlpatterns = [
    path("become/", views.become, name="become"),
    path("students/", views.students, name="students"),
    path("referee/", views.referee, name="referee"),
    path("mail/", views.mailbox, name="mailbox"),
]
