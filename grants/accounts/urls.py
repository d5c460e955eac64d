from django.contrib.auth.views import LogoutView
from django.urls import path

from grants.accounts.views import account, organisers, signing_in, unsent

app_name = "accounts"
urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-in/sent/", signing_in.link_sent, name="link-sent"),
    path("sign-in/password/", signing_in.with_password, name="password"),
    path("sign-in/link/<str:token>/", signing_in.with_link, name="link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("first-admin/<str:token>/", signing_in.first_admin, name="first-admin"),
    path("account/", account.account, name="account"),
    path("account/password/", account.set_password, name="set-password"),
    path("account/unsent/discard/", unsent.discard, name="discard-unsent"),
    path("language/", account.set_language, name="language"),
    path("admin/organisers/", organisers.organisers, name="organisers"),
    path("admin/organisers/<int:user_id>/remove/", organisers.dismiss, name="dismiss"),
]
