"""A student's browser that takes little from the processors which it shares with the site."""

from contextlib import closing
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests.drill.students import Visit


class Page(NamedTuple):
    url: str
    text: str


class LightVisit(Visit):
    def _request(self, site: str, path: str, data: dict[str, str] | None = None) -> Page:
        headers = {
            "Accept-Language": "en",
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items()),
        }
        with closing(HTTPConnection(urlsplit(site).netloc, timeout=60)) as connection:
            connection.request("POST" if data else "GET", path, data and urlencode(data), headers)
            response = connection.getresponse()
            text = response.read().decode()
        for cookie in response.headers.get_all("Set-Cookie", []):
            name, _, value = cookie.partition(";")[0].partition("=")
            self.cookies[name] = value
        if response.status == 302:
            return self._request(site, response.headers["Location"])
        if response.status != 200:
            raise ConnectionError(f"{path} answered {response.status}.")
        return Page(site + path, text)
