"""The ways of signing on that the environment has set up."""

from types import ModuleType
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest

from grants.sso import cas3, provider, saml


class Way(NamedTuple):
    name: str
    setting: str
    route: str
    talk: ModuleType
    """It has `redirect_to_provider` and `returning_person`."""

    @property
    def is_set_up(self) -> bool:
        return bool(getattr(settings, self.setting))


OIDC = Way("OpenID Connect", "OIDC_ISSUER", "sso:start", provider)
CAS = Way("CAS", "CAS_URL", "sso:cas", cas3)
SAML = Way("SAML", "SAML_METADATA", "sso:saml", saml)


def context(request: HttpRequest) -> dict[str, list[Way]]:
    return {"single_sign_on": [way for way in (OIDC, CAS, SAML) if way.is_set_up]}
