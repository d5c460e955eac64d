from django.urls import path

from grants.campaigns import views

urlpatterns = [
    path("", views.home, name="home"),
    path("campaigns/new/", views.create, name="campaign-new"),
    path("campaigns/<int:campaign_id>/settings/", views.settings, name="campaign-settings"),
    path("campaigns/<int:campaign_id>/jury/", views.members, name="campaign-members"),
    path(
        "campaigns/<int:campaign_id>/jury/<int:member_id>/remove/",
        views.remove_member,
        name="campaign-remove-member",
    ),
]
