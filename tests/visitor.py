import re

import requests


class Visitor:
    """A browser at `site`, whose requests reach the server at `server` as a proxy sends them."""

    def __init__(self, server, site=None):
        self.server, self.cookies = server, {}
        site = site or server
        scheme, host = site.split("://")
        self.headers = {"Host": host, "Origin": site, "X-Forwarded-Proto": scheme}

    def request(self, method, path, data=None, **headers):
        response = requests.request(
            method,
            self.server + path,
            data=data,
            headers=self.headers | headers,
            cookies=self.cookies,
            allow_redirects=False,
            timeout=60,
        )
        self.cookies.update(response.cookies.get_dict())
        return response

    def get(self, path, **headers):
        return self.request("GET", path, **headers)

    def submit(self, path, data=None, **headers):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get(path).text)[1]
        return self.request("POST", path, {"csrfmiddlewaretoken": token, **(data or {})}, **headers)
