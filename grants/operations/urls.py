from django.urls import path

from grants.operations import views

app_name = "operations"
urlpatterns = [
    path("status/", views.status, name="status"),
    path("test-mail/", views.test_mail, name="test-mail"),
    path("outbox/", views.outbox, name="outbox"),
    path("outbox/retry/", views.retry, name="retry"),
    path("outbox/<int:mail_id>/", views.mail, name="mail"),
]
