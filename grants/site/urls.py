from django.urls import include, path

from grants.site import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("", include("grants.campaigns.urls")),
    path("", include("grants.accounts.urls")),
    path("", include("grants.sso.urls")),
    path("admin/", include("grants.operations.urls")),
    path("", include("students.urls")),
    path("campaigns/<int:campaign_id>/", include("protocols.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.preparation.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.doubles.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.applications.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.supervision.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.scoring.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.assignments.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.stages.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.meeting.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.notices.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.imports.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.dashboard.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.changes.urls")),
    path("campaigns/<int:campaign_id>/in-advance/", include("jury.in_advance.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.log.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.results.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.letters.urls")),
    path("campaigns/<int:campaign_id>/", include("jury.circulars.urls")),
    path("", include("jury.privacy.urls")),
    path("account/tokens/", include("jury.api.tokens.urls")),
    path("demo/", include("jury.demo.urls")),
    path("api/", include("jury.api.urls")),
]
