"""Each scheme works as it says, or stops the start with a hint."""

import smtplib
from contextlib import closing

import pytest
from kombu import Connection
from kombu.exceptions import OperationalError

from grants.mail import smtp
from grants.mail.models import server_trouble
from grants.site import connections, environment
from tests import servers
from tests.grants.mail.posting import post
from tests.grants.mail.relay import Relay, certificate, listening, tls_context
from tests.servers import HOST


@pytest.fixture(autouse=True)
def _no_warning_yet(monkeypatch):
    monkeypatch.setattr(environment, "WARNINGS", [])


@pytest.fixture
def trusted(tmp_path, monkeypatch):
    path = certificate(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    return tls_context(path)


def tls(context):
    return {"ssl_context": context}


def starttls(context):
    return {"tls_context": context, "require_starttls": True}


@pytest.mark.parametrize(
    ("scheme", "server"),
    [("smtps", tls), ("smtp+ssl", tls), ("smtp+tls", starttls), ("smtps", starttls)],
)
def test_mail_leaves_encrypted_with_an_accented_password(configure, db, trusted, scheme, server):
    with listening(Relay(password="été à Nîmes"), **server(trusted)) as relay:
        configure(f"{scheme}://grants:%C3%A9té%20à%20Nîmes@{HOST}:{relay.port}")
        post("Offer")
    assert relay.subjects == ["Offer"]
    assert environment.WARNINGS == []


@pytest.mark.parametrize(("password", "sent"), [("été", ["Offer"]), ("étè", [])])
def test_an_accented_password_where_the_server_has_only_auth_login(configure, db, password, sent):
    with listening(Relay(password="été"), auth_exclude_mechanism=["PLAIN"]) as relay:
        configure(f"smtp://grants:{password}@{HOST}:{relay.port}")
        post("Offer")
    assert relay.subjects == sent


@pytest.mark.parametrize(
    ("scheme", "server"),
    [("smtps", tls), ("smtp+tls", starttls), ("smtps", starttls), ("smtps", lambda context: {})],
)
def test_nothing_goes_to_a_server_without_a_trusted_certificate(
    configure, db, tmp_path, scheme, server
):
    with listening(Relay(), **server(tls_context(certificate(tmp_path)))) as relay:
        configure(f"{scheme}://{HOST}:{relay.port}")
        post("Offer")
    assert (relay.offered, server_trouble().trouble) == ([], "encryption")


@pytest.mark.parametrize(
    ("url", "port", "from_the_start"),
    [("smtps://h:465", 465, True), ("smtps://h", 465, True), ("smtps://h:587", 587, False)],
)
def test_smtps_follows_its_port(monkeypatch, url, port, from_the_start):
    monkeypatch.setenv("EMAIL_URL", url)
    config = connections.mail_server()
    assert (config["EMAIL_PORT"], config["EMAIL_USE_TLS"]) == (port, not from_the_start)
    assert config.get("EMAIL_USE_SSL", False) is from_the_start


def read_all():
    connections.mail_server()
    connections.sender("")
    connections.bounce_address()
    connections.redis_url()


@pytest.mark.parametrize(
    ("name", "value", "hint"),
    [
        ("EMAIL_URL", "smtp://h:465", "write smtps://"),
        ("EMAIL_URL", "smtp+tls://h:465", "write smtps://"),
        ("EMAIL_URL", "smtp+ssl://h:587", "smtp+tls://"),
        ("EMAIL_URL", "smtp://", "no host"),
        ("PHDGRANTS_FROM", "Doctoral school", "one sender"),
        ("PHDGRANTS_FROM", "a@uni.example, b@uni.example", "one sender"),
        ("PHDGRANTS_FROM", "École <école@uni.example>", "one sender"),
        ("PHDGRANTS_FROM", "A\nB <a@uni.example>", "one sender"),
        ("PHDGRANTS_BOUNCES", "Office <a@uni.example>", "one address"),
        ("REDIS_URL", "rediss://h?ssl_cert_reqs=yes", "required"),
    ],
)
def test_what_cannot_work_stops_the_start(monkeypatch, name, value, hint):
    monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=f"The setting {name} is wrong") as stop:
        read_all()
    assert hint in str(stop.value)


@pytest.mark.parametrize(
    ("name", "value", "hint"),
    [
        ("EMAIL_URL", "smtp://grants:secret@h:25", "unencrypted"),
        ("EMAIL_URL", "smtps://grants:secret@h:587", "STARTTLS"),
        ("EMAIL_URL", "smtp+tls://grants@h:587", "does not sign in"),
        ("PHDGRANTS_FROM", "grants@host", "not a full address"),
        ("PHDGRANTS_FROM", "grants", "not a full address"),
        ("REDIS_URL", "rediss://:secret@h?ssl_cert_reqs=CERT_NONE", "not checked"),
    ],
)
def test_what_works_badly_starts_with_a_warning(monkeypatch, capsys, name, value, hint):
    monkeypatch.setenv(name, value)
    read_all()
    (warning,) = environment.WARNINGS
    assert hint in warning
    assert "secret" not in warning
    assert capsys.readouterr().err == f"{warning}\n"


@pytest.mark.parametrize(
    ("value", "name"),
    [
        ("Doctoral school, Paris <g@uni.example>", "Doctoral school, Paris"),
        ('"Doctoral school, Paris" <g@uni.example>', "Doctoral school, Paris"),
        (
            "École doctorale n° 4 : Sciences (Île) <g@uni.example>",
            "École doctorale n° 4 : Sciences (Île)",
        ),
        ("g@uni.example (Grants)", "Grants"),
        ("g@uni.example", ""),
    ],
)
def test_the_senders_name_arrives_as_written(relay, settings, monkeypatch, value, name):
    monkeypatch.setenv("PHDGRANTS_FROM", value)
    settings.DEFAULT_FROM_EMAIL = connections.sender("")
    post("Offer")
    (sender,) = relay.received[0]["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, "g@uni.example")
    assert relay.senders == ["g@uni.example"]


def test_bounces_go_to_their_own_mailbox(relay, settings):
    settings.DEFAULT_FROM_EMAIL = "School <g@uni.example>"
    settings.BOUNCE_ADDRESS = "office@uni.example"
    post("Offer")
    assert relay.senders == ["office@uni.example"]
    assert relay.received[0]["From"] == "School <g@uni.example>"


@pytest.mark.parametrize(("extensions", "options"), [(["DSN"], ["RET=HDRS"]), ([], [])])
def test_a_bounce_is_asked_not_to_quote_the_link(relay, monkeypatch, extensions, options):
    relay.extensions, said = extensions, []
    monkeypatch.setattr(smtplib.SMTP, "mail", lambda self, sender, given: said.extend(given))
    with smtp.Plain(HOST, relay.port) as connection:
        connection.ehlo()
        connection.mail("g@uni.example")
    assert said == options


class SecureRedis(servers.Redis):
    def __init__(self, pem):
        super().__init__()
        self.pem = pem

    def command(self):
        files = ["--tls-cert-file", self.pem, "--tls-key-file", self.pem]
        secure = ["--port", 0, "--tls-port", self.port, "--tls-auth-clients", "no"]
        return [*super().command(), *secure, *files]


@pytest.mark.parametrize(
    ("made_for", "query", "refusal"),
    [
        (HOST, "", "self.signed"),
        (HOST, "?ssl_ca_certs={pem}", None),
        ("127.0.0.9", "?ssl_ca_certs={pem}", "mismatch"),
        (HOST, "?ssl_cert_reqs=none", None),
    ],
)
def test_rediss_checks_the_certificate(tmp_path, monkeypatch, made_for, query, refusal):
    pem = certificate(tmp_path, made_for)
    with SecureRedis(pem) as redis:
        monkeypatch.setenv("REDIS_URL", f"rediss://{HOST}:{redis.port}/0{query.format(pem=pem)}")
        with closing(Connection(connections.redis_url())) as broker:
            if refusal:
                with pytest.raises(OperationalError, match=refusal):
                    broker.ensure_connection(max_retries=0)
            else:
                assert broker.ensure_connection(max_retries=0).default_channel.client.ping()
