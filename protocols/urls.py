from django.urls import path

from protocols import views

app_name = "answers"
urlpatterns = [
    path("me/", views.status, name="status"),
    path("me/offers/<int:offer_id>/", views.question, name="offer"),
    path("me/offers/<int:offer_id>/confirm/", views.confirm, name="confirm"),
    path("me/offers/<int:offer_id>/receipt/", views.receipt, name="receipt"),
    path("me/withdraw/", views.withdraw, name="withdraw"),
]
