from django.urls import path

from jury.funding.views import groups, overview, rules

app_name = "funding"
urlpatterns = [
    path("funding/", overview.overview, name="rules"),
    path("funding/effects/", overview.effects, name="effects"),
    path("funding/funds/new/", rules.edit_fund, name="new-fund"),
    path("funding/funds/<int:fund_id>/", rules.edit_fund, name="edit-fund"),
    path("funding/funds/<int:fund_id>/remove/", rules.remove_fund, name="remove-fund"),
    path("funding/limits/new/", rules.edit_limit, name="new-limit"),
    path("funding/limits/<int:limit_id>/", rules.edit_limit, name="edit-limit"),
    path("funding/limits/<int:limit_id>/remove/", rules.remove_limit, name="remove-limit"),
    path("funding/groups/new/", groups.add, name="new-group"),
    path("funding/groups/<int:group_id>/", groups.members, name="members"),
    path("funding/groups/<int:group_id>/edit/", groups.edit, name="edit-group"),
    path("funding/groups/<int:group_id>/remove/", groups.remove, name="remove-group"),
]
