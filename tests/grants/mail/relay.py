"""A mail server on loopback, inside the test's process, that can be told to misbehave."""

import asyncio
import ipaddress
import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.servers import HOST, free_port


class Relay:
    """A hook gives a reply to refuse with, or None. It may block: it runs in a thread."""

    def __init__(self, password=None):
        self.port, self.password = free_port(), password
        self.on_mail = self.on_rcpt = self.on_data = self.once_kept = lambda seen: None
        self.extensions = []
        self.connections = self.refusals = 0
        self.offered, self.received, self.senders = [], [], []

    @property
    def subjects(self):
        return [message["Subject"] for message in self.received]

    def authenticate(self, server, session, envelope, mechanism, given):
        return AuthResult(success=given.password.decode() == self.password, handled=False)

    async def handle_EHLO(self, server, session, envelope, hostname, lines):
        self.connections += session.host_name is None
        session.host_name = hostname
        return [lines[0], *(f"250-{name}" for name in self.extensions), *lines[1:]]

    async def handle_MAIL(self, server, session, envelope, address, options):
        if refusal := await self._ask(self.on_mail, address):
            return refusal
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if refusal := await self._ask(self.on_rcpt, address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.offered.append(message)
        if refusal := await self._ask(self.on_data, message):
            if refusal == "hang up":
                server.transport.abort()
            return refusal
        self.received.append(message)
        self.senders.append(envelope.mail_from)
        await asyncio.to_thread(self.once_kept, message)
        return "250 OK"

    async def _ask(self, hook, seen):
        reply = await asyncio.to_thread(hook, seen)
        self.refusals += bool(reply)
        return reply


@contextmanager
def listening(relay, **options):
    if relay.password:
        options |= {"authenticator": relay.authenticate, "auth_require_tls": False}
    server = Controller(relay, hostname=HOST, port=relay.port, server_hostname="relay", **options)
    server.start()
    try:
        yield relay
    finally:
        server.stop()


def certificate(folder, address=HOST):
    """One file with a self-signed certificate for this address, and its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"Test of {address}")])
    names = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))])
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), 1)
        .not_valid_before(now - timedelta(1))
        .not_valid_after(now + timedelta(1))
        .add_extension(names, critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, path = serialization.Encoding.PEM, folder / f"{address}.pem"
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(signed.public_bytes(pem) + secret)
    return path


def tls_context(path):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(path)
    return context
