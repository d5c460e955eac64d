"""The one rule for e-mail addresses. It is free of Django, for the spreadsheet reader's sake.

It takes what Django's own fields take, less what would be changed on its way out.
"""

import ipaddress
import re

LONGEST = 254  # RFC 5321, 4.5.3.1.3, without the angle brackets

_ATOM = r"[a-z0-9!#$%&'*+/=?^_`{|}~-]+"
_QUOTED = r'"(?:[!#-\[\]-~]|\\[ -~])+"'
_LABEL = r"(?!-)[a-z0-9-]{1,63}(?<!-)"
_TOP = r"(?!-)(?:[a-z-]{2,63}|xn--[a-z0-9-]{1,59})(?<!-)"
# Without re.ASCII, "ı" and the Kelvin sign would pass for "i" and "k".
_MAILBOX = re.compile(rf"{_ATOM}(?:\.{_ATOM})*|{_QUOTED}", re.ASCII | re.IGNORECASE)
_DOMAIN = re.compile(rf"(?:{_LABEL}\.)+{_TOP}|localhost")
_ENCODED_WORD = re.compile(r"=\?.*\?=")  # mail programs would decode it


def is_valid(address: str) -> bool:
    mailbox, _, domain = address.rpartition("@")
    return (
        len(address) <= LONGEST
        and bool(_MAILBOX.fullmatch(mailbox))
        and not _ENCODED_WORD.search(mailbox)
        and (_is_domain(domain) or _is_literal(domain))
    )


def _is_domain(domain: str) -> bool:
    try:
        sent = domain.lower().encode("idna")
        # "straße.example" would leave as "strasse.example", which may be someone else's.
        faithful = domain.isascii() or sent.decode("idna") == domain.lower() != sent.decode()
    except UnicodeError:
        return False
    return faithful and bool(_DOMAIN.fullmatch(sent.decode()))


def _is_literal(domain: str) -> bool:
    if not re.fullmatch(r"\[[0-9a-fA-F:.]+\]", domain):
        return False
    try:
        ipaddress.ip_address(domain[1:-1])
    except ValueError:
        return False
    return True
