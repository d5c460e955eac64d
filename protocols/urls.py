from django.urls import path

from protocols import views
from protocols.in_advance import views as in_advance

app_name = "answers"
urlpatterns = [
    path("me/", views.status, name="status"),
    path("me/offers/<int:offer_id>/", views.question, name="offer"),
    path("me/offers/<int:offer_id>/confirm/", views.confirm, name="confirm"),
    path("me/offers/<int:offer_id>/receipt/", views.receipt, name="receipt"),
    path("me/withdraw/", views.withdraw, name="withdraw"),
    path("me/in-advance/", in_advance.receipt, name="in-advance"),
    path("me/in-advance/answer/", in_advance.question, name="in-advance-question"),
    path("me/in-advance/confirm/", in_advance.confirm, name="in-advance-confirm"),
    path("me/in-advance/take-back/", in_advance.take_back, name="in-advance-take-back"),
]
