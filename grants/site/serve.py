"""`phdgrants serve`: migrate, then serve the site with waitress."""

import argparse
import os
import socket
import sys
from collections.abc import Callable

import django
import waitress
from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError


def main(argv: list[str]) -> int:
    parser = argument_parser("serve", "Migrate and start the real instance.")
    parser.add_argument("--host", default="127.0.0.1", help="where to listen (%(default)s)")
    options = parser.parse_args(argv)
    return serve(options.host, options.port, prepare=lambda: call_command("link"))


def argument_parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"phdgrants {command}", description=description)
    parser.add_argument("--port", type=int, default=8000, help="(%(default)s)")
    return parser


def serve(host: str, port: int, prepare: Callable[[], object]) -> int:
    """Serve until interrupted. `prepare` runs once the database is ready."""
    try:
        listener = socket.create_server((host, port))
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot listen on {host}, port {port}: {error}. Choose another with --port.")
    if not os.environ.get("PHDGRANTS_URL"):
        os.environ["PHDGRANTS_URL"] = f"http://127.0.0.1:{listener.getsockname()[1]}"
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]

    django.setup()
    try:
        call_command("migrate", verbosity=0)
    except OperationalError as error:
        sys.exit(f"Cannot open the database: {error}")
    prepare()
    # These read the settings, and wsgi starts the pulse, which says that the site serves.
    from grants.site import background, wsgi

    if not settings.REDIS_URL:
        background.beat_in_thread()
    print(f"PhD Grants is at {settings.SITE_URL} (Ctrl+C stops it).")
    waitress.serve(
        wsgi.application,
        sockets=[listener],
        threads=8,
        clear_untrusted_proxy_headers=not settings.PROXIES,
        max_request_body_size=200 * 1024**2,
    )
    return 0
