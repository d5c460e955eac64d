"""A small OpenID Connect provider on loopback, which checks its client as a real one does."""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote_plus, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT, SECRET = "grants", "bé+tween:us %7E"
KEY = RSAKey.generate_key(2048, {"kid": "only"})


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.claims, self.details = {}, {}  # of the ID token, and of the userinfo endpoint
        self.key, self.requests = KEY, {}

    def knows(self, email, **claims):
        """Whoever comes next is this person."""
        self.claims = {"sub": "s-1", "email": email, "email_verified": True, **claims}

    def stop(self):
        self.shutdown()
        self.server_close()

    def id_token(self, request):
        now = int(time.time())
        usual = {"iss": self.issuer, "aud": CLIENT, "iat": now, "exp": now + 60}
        claims = {**usual, "nonce": request["nonce"], **self.claims}
        return jwt.encode({"alg": "RS256", "kid": "only"}, claims, self.key)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, issuer = urlsplit(self.path), self.server.issuer
        if url.path == "/authorization":
            return self.authorize(dict(parse_qsl(url.query)))
        endpoints = ("authorization", "token", "userinfo")
        documents = {
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "jwks_uri": f"{issuer}/keys",
                "id_token_signing_alg_values_supported": ["RS256"],
                **{f"{name}_endpoint": f"{issuer}/{name}" for name in endpoints},
            },
            "/keys": {"keys": [KEY.as_dict(private=False)]},
            "/userinfo": self.server.details,
        }
        return self.answer(200 if url.path in documents else 404, documents.get(url.path, {}))

    def authorize(self, request):
        code = secrets.token_hex()
        self.server.requests[code] = request
        query = urlencode({"code": code, "state": request["state"]})
        self.answer(302, {}, Location=f"{request['redirect_uri']}?{query}")

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        request = self.server.requests.pop(form.get("code"), None)
        digest = hashlib.sha256(form.get("code_verifier", "").encode()).digest()
        challenge = base64.urlsafe_b64encode(digest).decode().rstrip("=")
        credentials = base64.b64decode(self.headers["Authorization"].removeprefix("Basic "))
        if list(map(unquote_plus, credentials.decode("latin-1").split(":"))) != [CLIENT, SECRET]:
            self.answer(401, {"error": "invalid_client"})
        elif not request or request["code_challenge"] != challenge:
            self.answer(400, {"error": "invalid_grant"})
        else:
            token = {"access_token": secrets.token_hex(), "token_type": "Bearer"}
            self.answer(200, {**token, "id_token": self.server.id_token(request)})

    def answer(self, status, document, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def provider_for(settings):
    provider = Provider()
    threading.Thread(target=provider.serve_forever, args=[0.01], daemon=True).start()
    settings.OIDC_ISSUER = provider.issuer
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT, SECRET
    try:
        yield provider
    finally:
        provider.stop()
