import os
import signal
import sys
import tempfile
from pathlib import Path

from grants.site.environment import DEMO_MARK
from grants.site.serve import argument_parser, serve

# The demo lets anyone sign in as anyone, so it must reach nothing real.
REAL_THINGS = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "OIDC_ISSUER",
    "CAS_URL",
    "SAML_METADATA",
    "PHDGRANTS_URL",
)


def main(argv: list[str]) -> int:
    description = "Try the product on invented campaigns. Nothing is kept, and no mail is sent."
    options = argument_parser("demo", description).parse_args(argv)
    for name in REAL_THINGS:
        os.environ.pop(name, None)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that the folder is removed
    with tempfile.TemporaryDirectory(prefix="phdgrants-demo-", ignore_cleanup_errors=True) as data:
        os.environ["PHDGRANTS_DATA"] = data
        Path(data, DEMO_MARK).touch()
        return serve("127.0.0.1", options.port, prepare=_prepare)


def _prepare() -> None:
    from grants.accounts.links import sign_in_link  # these need Django to be set up
    from jury.demo.campaigns import create

    cast = create()
    print("A demo on invented data, gone when you stop it. Sign in as:\n")
    for role, user in cast.items():
        print(f"  {role:<8} {sign_in_link(user)}")
    print()
