"""A real CAS server and a real SAML provider on loopback. Each knows one person."""

import os
import re
import shutil
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from html import unescape
from pathlib import Path

import requests
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.servers import HOST, Server
from tests.support import require

ADDRESS, USER, PASSWORD = "juror@uni.example", "jdoe", "a pass phrase"


def hidden_fields(page):
    inputs = re.findall(r'<input[^>]*type="hidden"[^>]*>', page.text)
    fields = (dict(re.findall(r'(\w+)="([^"]*)"', each)) for each in inputs)
    return {field["name"]: unescape(field.get("value", "")) for field in fields if "name" in field}


class Provider(Server):
    @property
    def url(self):
        return f"http://{HOST}:{self.port}"

    def is_ready(self):
        with suppress(requests.RequestException):
            return requests.get(self.url + self.FIRST_PAGE, timeout=5).ok

    def sign_in(self, url):
        """The provider's reply to the right password."""
        with requests.Session() as browser:
            page = browser.get(url, timeout=20)
            fields = hidden_fields(page) | {"username": USER, "password": PASSWORD}
            return browser.post(page.url, fields, allow_redirects=False, timeout=20)


class Cas(Provider):
    FIRST_PAGE = "/cas/login"

    def command(self):
        return [sys.executable, "-m", "tests.grants.sso.cas_site", self.folder, self.port]


def write_key_pair(folder, name):
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    valid = now - timedelta(1), now + timedelta(9)
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, *valid)
    pem, paths = serialization.Encoding.PEM, (folder / f"{name}.key", folder / f"{name}.crt")
    plain = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    paths[0].write_bytes(key.private_bytes(pem, *plain))
    paths[1].write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    return tuple(map(str, paths))


def php(value):
    if isinstance(value, dict):
        return f"[{', '.join(f'{php(k)} => {php(v)}' for k, v in value.items())}]"
    if isinstance(value, list):
        return f"[{', '.join(map(php, value))}]"
    return str(value).lower() if isinstance(value, int) else f"'{value}'"


class SimpleSaml(Provider):
    FIRST_PAGE = "/saml2/idp/metadata.php"
    NAMES = {  # as the academic federations send them
        "urn:oid:0.9.2342.19200300.100.1.3": [ADDRESS],
        "urn:oid:1.3.6.1.4.1.5923.1.1.1.6": [f"{USER}@uni.example"],
    }

    def __init__(self):
        self.home = Path(os.environ.get("SIMPLESAMLPHP", "/usr/share/simplesamlphp"))
        require(self.home.is_dir(), "SimpleSAMLphp, in the folder that SIMPLESAMLPHP names")
        require(shutil.which("php") and shutil.which("xmlsec1"), "php and xmlsec1 on the PATH")
        super().__init__()
        self.env = os.environ | {"SIMPLESAMLPHP_CONFIG_DIR": str(self.folder)}
        write_key_pair(self.folder, "provider")
        self.client_keys = write_key_pair(self.folder, "client")
        folders = ("certdir", "metadatadir", "tempdir", "loggingdir", "session.phpsession.savepath")
        config = {
            "baseurlpath": f"{self.url}/",
            "secretsalt": "of the tests",
            "enable.saml20-idp": True,
            "module.enable": {"exampleauth": True},
            "admin.checkforupdates": False,
            "logging.handler": "stderr",
            "session.cookie.secure": False,
            **dict.fromkeys(folders, f"{self.folder}/"),
        }
        hosted = {
            "host": "__DEFAULT__",
            "privatekey": "provider.key",
            "certificate": "provider.crt",
            "auth": "people",
            "attributes.NameFormat": "urn:oasis:names:tc:SAML:2.0:attrname-format:uri",
        }
        self._write("config", "config", config)
        self._write("saml20-idp-hosted", "metadata", {f"{self.url}/idp": hosted})
        self.releases(self.NAMES)

    def command(self):
        return [
            "php",
            "-d",
            "display_errors=0",
            "-d",
            "opcache.enable=0",
            "-S",
            f"{HOST}:{self.port}",
            "-t",
            self.home / "www",
        ]

    def releases(self, attributes):
        people = {0: "exampleauth:UserPass", f"{USER}:{PASSWORD}": attributes}
        self._write("authsources", "config", {"people": people})

    def trusts(self, site, options=None):
        client = {"AssertionConsumerService": f"{site}/sso/saml/acs/", "certificate": "client.crt"}
        clients = {f"{site}/sso/saml/metadata/": client | (options or {})}
        self._write("saml20-sp-remote", "metadata", clients)

    def metadata_file(self):
        path = self.folder / "provider.xml"
        path.write_bytes(requests.get(self.url + self.FIRST_PAGE, timeout=20).content)
        return str(path)

    def _write(self, name, variable, value):
        (self.folder / f"{name}.php").write_text(f"<?php ${variable} = {php(value)};")
