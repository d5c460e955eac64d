"""Calling the API as one person, with a token of their own."""

from itertools import count

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from jury.api.tokens.services import create_token

_serial = count(1)


def token_of(user):
    return create_token(user, name=f"Test {next(_serial)}")


class Api:
    """Paths start from the campaign, if one is given. Each call asserts its status."""

    def __init__(self, user, campaign_id=None):
        self.client = Client(headers={"Authorization": f"Bearer {token_of(user)}"})
        self.root = "/api/v1/" + (f"campaigns/{campaign_id}/" if campaign_id else "")

    def send(self, method, path, body=None):
        if method == "get":
            return self.client.get(self.root + path)
        return getattr(self.client, method)(self.root + path, body or {}, "application/json")

    def call(self, method, path, body=None, status=200):
        response = self.send(method, path, body)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def get(self, path, status=200):
        return self.call("get", path, status=status)

    def list(self, path):
        return self.get(path)["results"]

    def post(self, path, body=None, status=200):
        return self.call("post", path, body, status)

    def put(self, path, body, status=200):
        return self.call("put", path, body, status)

    def patch(self, path, body, status=200):
        return self.call("patch", path, body, status)

    def delete(self, path, status=204):
        return self.call("delete", path, status=status)

    def send_file(self, path, file, status=200, **fields):
        response = self.client.post(self.root + path, {"file": file, **fields})
        assert response.status_code == status, response.content
        return response.json()

    def upload(self, text):
        return self.send_file("imports/", SimpleUploadedFile("pairs.csv", text.encode()), 201)

    def pdf(self, path):
        response = self.send("get", path)
        assert response["Content-Type"] == "application/pdf", response.content
        return response.content


def problems(body):
    """The (code, field) of each error, having checked that the body has the one shape."""
    assert list(body) == ["errors"]
    for error in body["errors"]:
        assert list(error) == ["code", "message", "field"]
        assert error["message"]
    return [(error["code"], error["field"]) for error in body["errors"]]
