"""Reading the environment. A wrong setting stops start-up with a hint."""

import os
import secrets
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn
from urllib.parse import urlsplit

CHECKOUT = Path(__file__).resolve().parents[2]
IN_CHECKOUT = (CHECKOUT / "pyproject.toml").exists() and (CHECKOUT / "manage.py").exists()
DEMO_MARK = "this-is-a-demo"
WARNINGS: list[str] = []


def stop(name: str, hint: str) -> NoReturn:
    sys.exit(f"The setting {name} is wrong: {hint}.")


def warn(name: str, hint: str) -> None:
    """A setting that works, but badly. The status page repeats this."""
    WARNINGS.append(f"Check the setting {name}: {hint}.")
    print(WARNINGS[-1], file=sys.stderr)


def url(name: str, example: str, *schemes: str) -> str:
    """The URL in this variable, or "" where it is not set."""
    value = os.environ.get(name, "").strip()
    try:
        parts = urlsplit(value)
        parts.port  # noqa: B018 (raises unless it is a number)
    except ValueError:
        stop(name, f"write it like {example}, with special characters percent-encoded")
    if value and parts.scheme not in schemes:
        stop(name, f"write it like {example}")
    return value


def whole_number(name: str, default: int) -> int:
    value = os.environ.get(name) or str(default)
    if not value.isdecimal():
        stop(name, f"give a whole number, such as {default}")
    return int(value)


def data_folder() -> Path:
    default = CHECKOUT / "data" if IN_CHECKOUT else Path.home() / ".phdgrants"
    return Path(os.environ.get("PHDGRANTS_DATA") or default).expanduser().resolve()


def secret_key(folder: Path) -> str:
    """The key kept in the data folder; both are made on first start."""
    path = folder / "secret-key"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            _create_once(path, secrets.token_urlsafe(50))
        return path.read_text()
    except OSError as error:
        stop("PHDGRANTS_DATA", f"{folder} cannot be used ({error.strerror})")


def _create_once(path: Path, text: str) -> None:
    # The web server and the workers start together; a link is atomic, so one key wins.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return


def saml_files() -> list[str]:
    """The provider's metadata, and our key and certificate; empty where not given."""
    names = ["SAML_METADATA", "SAML_KEY", "SAML_CERTIFICATE"]
    metadata, key, certificate = paths = [os.environ.get(name, "") for name in names]
    for name, path in zip(names, paths, strict=True):
        if path and not os.access(path, os.R_OK):
            stop(name, "give the path of a file that this user can read")
    if bool(key) != bool(certificate):
        stop("SAML_KEY", "set SAML_KEY and SAML_CERTIFICATE together")
    if metadata and not (find_spec("saml2") and shutil.which("xmlsec1")):
        stop("SAML_METADATA", "install the extra called saml, and the program xmlsec1")
    return paths
