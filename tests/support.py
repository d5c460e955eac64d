"""Small tools that many tests share."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from html import unescape
from pathlib import Path
from threading import Barrier
from urllib.parse import urlsplit

import pytest
import time_machine
from django.core import mail
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

ROOT = Path(__file__).resolve().parents[1]
PUBLIC_DATA = ROOT.parent / "shared" / "data"
HIDDEN = re.compile(r'<input type="hidden" name="([^"]+)"(?: value="([^"]*)")?')


def run_now(task, ids):
    task(*ids)


def run_never(task, ids):
    """As when Redis is down: only the sweep brings the work back."""


def require(found, what):
    """Skip a test that lacks a program or a server, except in CI, which must skip none."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return require(next(filter(None, map(shutil.which, names)), None), "Chromium on the PATH")


def public_data(name):
    if not (PUBLIC_DATA / name).exists():
        pytest.skip(f"needs the public data set {name}, which is not part of the project")
    return PUBLIC_DATA / name


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def is_signed_in(client):
    return client.get(reverse("accounts:account")).status_code == 200


class Tab:
    """An open page, which sends back its hidden fields."""

    def __init__(self, user, url):
        self.client, self.url = signed_in(user), url
        self.page = self.client.get(url)

    def save(self, fields):
        hidden = {name: unescape(value) for name, value in HIDDEN.findall(self.page.text)}
        self.page = self.client.post(self.url, hidden | fields)
        return self.page


def text_of(response):
    """What a person reads on the page."""
    return " ".join(unescape(strip_tags(response.content.decode().replace("<", " <"))).split())


def mails_to(user):
    return [message for message in mail.outbox if message.to == [user.email]]


def link_in(message):
    """The path and query of the link that ends a mail."""
    url = urlsplit(re.findall(r"https?://\S+", message.body)[-1])
    return f"{url.path}?{url.query}".rstrip("?")


def later(delay):
    return time_machine.travel(timezone.now() + delay + timedelta(seconds=1))


def at_once(*calls):
    """Run the calls in a thread each, released together; their results or exceptions."""
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        try:
            return call()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))
