from django.urls import path

from jury.dashboard.views import bounces, forecast, home, launch, offers

app_name = "dashboard"
urlpatterns = [
    path("", home.home, name="home"),
    path("live/", home.live, name="live"),
    path("retry-mail/", home.retry_mail, name="retry-mail"),
    path("launch/", launch.launch, name="launch"),
    path("forecast/", forecast.forecast, name="forecast"),
    path("offers/", offers.offers, name="offers"),
    path("offers/approve/", home.approve, name="approve"),
    path("offers/<int:offer_id>/", offers.offer, name="offer"),
    path("offers/<int:offer_id>/bounced/", bounces.bounced, name="bounced"),
    path("offers/<int:offer_id>/what-if/", offers.what_if, name="what-if"),
]
