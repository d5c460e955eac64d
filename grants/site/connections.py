"""How the mail server and Redis are reached: each scheme does what it says."""

import os
import re
from email.headerregistry import Address
from email.utils import parseaddr, unquote
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from environ import Env

from grants import addresses
from grants.site.environment import stop, url, warn

STARTTLS_PORTS = (25, 587)
TLS_PORT = 465  # RFC 8314


def mail_server() -> dict[str, Any]:
    """Django's EMAIL_ settings, or none where EMAIL_URL is not set."""
    example = "smtp+tls://user:password@host:587"
    address = url("EMAIL_URL", example, "smtp", "smtps", "smtp+tls", "smtp+ssl")
    if not address:
        return {}
    config: dict[str, Any] = Env.email_url_config(address, backend="grants.mail.smtp.Backend")
    port, starttls = config["EMAIL_PORT"], config.get("EMAIL_USE_TLS")
    if not config["EMAIL_HOST"]:
        stop("EMAIL_URL", f"it names no host; write it like {example}")
    if urlsplit(address).scheme == "smtps":
        config |= _smtps(port)
    elif config.get("EMAIL_USE_SSL"):
        if starttls or port in STARTTLS_PORTS:
            stop("EMAIL_URL", "ports 25 and 587 take smtp+tls://, and port 465 takes smtps://")
    elif port == TLS_PORT:
        stop("EMAIL_URL", "port 465 speaks TLS from the start: write smtps://")
    elif config["EMAIL_HOST_PASSWORD"] and not starttls:
        warn("EMAIL_URL", "smtp:// sends the password unencrypted; write smtp+tls:// or smtps://")
    if bool(config["EMAIL_HOST_USER"]) != bool(config["EMAIL_HOST_PASSWORD"]):
        warn("EMAIL_URL", "without both a user and a password, the site does not sign in")
    return config


def _smtps(port: int | None) -> dict[str, Any]:
    """TLS from the start. Some write it for STARTTLS, so a server that only has that works too."""
    if port in STARTTLS_PORTS:
        warn("EMAIL_URL", f"port {port} takes STARTTLS, which is used; write smtp+tls://")
        return {}
    return {
        "EMAIL_USE_SSL": True,
        "EMAIL_USE_TLS": False,
        "EMAIL_PORT": port or TLS_PORT,
        "EMAIL_STARTTLS_PORT": port or 25,
    }


def sender(default: str) -> str:
    """PHDGRANTS_FROM as a header needs it: a name with a comma or a colon is put in quotes."""
    value = os.environ.get("PHDGRANTS_FROM", "").strip()
    if not value:
        return default
    if named := re.fullmatch(r"([^<>]*)<([^<>]*)>", value):
        name, address = unquote(named[1].strip()), named[2].strip()
    else:
        name, address = parseaddr(value) if value.endswith(")") else ("", value)
    # A relay may complete "grants" or "grants@host" by itself.
    is_local = re.fullmatch(r"[\w.+-]+(@[\w.-]+)?", address, re.ASCII) and ".." not in address
    if len(value.splitlines()) > 1 or not (addresses.is_valid(address) or is_local):
        stop("PHDGRANTS_FROM", "write one sender, like Doctoral school <grants@uni.example>")
    if not addresses.is_valid(address):
        warn("PHDGRANTS_FROM", f"{address} is not a full address, and mail from it may be refused")
    mailbox, at, domain = address.rpartition("@")
    return str(Address(name, unquote(mailbox), domain) if at else Address(name, address))


def bounce_address() -> str:
    value = os.environ.get("PHDGRANTS_BOUNCES", "").strip()
    if value and not addresses.is_valid(value):
        stop("PHDGRANTS_BOUNCES", "give one address alone, like grants-office@uni.example")
    return value


def redis_url() -> str:
    """Left to itself, Celery takes any certificate at a rediss:// address."""
    address = url("REDIS_URL", "redis://host:6379/0", "redis", "rediss")
    parts = urlsplit(address)
    if parts.scheme != "rediss":
        return address
    options = {"ssl_cert_reqs": "required", **dict(parse_qsl(parts.query))}
    demand = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        stop("REDIS_URL", "ssl_cert_reqs is required, optional or none")
    if demand == "none":
        warn("REDIS_URL", "Redis’s certificate is not checked; give ssl_ca_certs=FILE instead")
    options["ssl_cert_reqs"] = demand
    options.setdefault("ssl_check_hostname", str(demand != "none").lower())
    return parts._replace(query=urlencode(options)).geturl()
