from django.urls import path

from grants.sso import views
from grants.sso.ways import CAS, OIDC, SAML

app_name = "sso"
urlpatterns = [
    path("sso/", views.start, {"way": OIDC}, name="start"),
    path("sso/callback/", views.callback, {"way": OIDC}, name="callback"),
    path("sso/cas/", views.start, {"way": CAS}, name="cas"),
    path("sso/cas/callback/", views.callback, {"way": CAS}, name="cas-callback"),
    path("sso/saml/", views.start, {"way": SAML}, name="saml"),
    path("sso/saml/acs/", views.saml_consumer, name="saml-consumer"),
    path("sso/saml/callback/", views.callback, {"way": SAML}, name="saml-callback"),
    path("sso/saml/metadata/", views.saml_metadata, name="saml-metadata"),
    path("admin/sign-on/", views.joined, name="joined"),
    path("admin/sign-on/<int:identity_id>/undo/", views.undo, name="undo"),
]
