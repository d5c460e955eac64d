"""The real settings, on a throwaway data folder, with tasks run where they are queued."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="phdgrants-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["PHDGRANTS_DATA"] = _folder
for _name in ("PHDGRANTS_URL", "EMAIL_URL", "OIDC_ISSUER", "CAS_URL", "SAML_METADATA"):
    os.environ.pop(_name, None)

from grants.site.settings import *  # noqa: E402, F403
from grants.site.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads and a live server lock it as they do in real use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"phdgrants_test_{os.getpid()}"}
    DATABASES["default"]["CONN_MAX_AGE"] = 0

WHITENOISE_AUTOREFRESH = True  # or each new client would list every static file
SENDS_MAIL = True
TASK_RUNNER = "tests.support.run_now"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
