from django.urls import include, path

from jury.publications.views import public, publishing

chairs = [
    path("", publishing.publish, name="publish"),
    path("<int:edition>/", publishing.read, name="read"),
    path("<int:edition>/take-down/", publishing.take_down, name="take-down"),
]

app_name = "publications"
urlpatterns = [
    path("calls/<int:campaign_id>/lists/", public.page, name="latest"),
    path("calls/<int:campaign_id>/lists/<int:edition>/", public.page, name="page"),
    path("calls/<int:campaign_id>/lists/<int:edition>.pdf", public.document, name="pdf"),
    path("campaigns/<int:campaign_id>/results/published/", include(chairs)),
]
