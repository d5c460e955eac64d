from django.urls import path

from jury.privacy import views

app_name = "privacy"
urlpatterns = [
    path("admin/privacy/", views.home, name="home"),
    path("admin/privacy/erase/<slug:kind>/<int:person_id>/", views.erase, name="erase"),
    path("admin/privacy/anonymise/<int:campaign_id>/", views.anonymise, name="anonymise"),
    path("account/data/", views.download, name="download"),
]
