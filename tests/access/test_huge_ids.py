"""An id that no database can hold names nothing."""

import re

import pytest

from tests.access import world
from tests.access.routes import addresses
from tests.support import signed_in


@pytest.mark.slow
def test_no_page_fails_on_one(db):
    cast = world.make_cast()
    preparing, *_later = world.make_stages(cast)
    urls = {
        f"{url[: found.start()]}{10**30}{url[found.end() :]}"
        for name, url in addresses(preparing)
        for found in list(re.finditer(r"(?<=/)\d+(?=/)", url))[1:]
        if not name.startswith("api:")
    }
    faults = []
    for who in ("chair", "student", "supervisor"):
        client = signed_in(cast[who])
        client.raise_request_exception = False
        faults += [url for url in urls if client.get(url).status_code >= 500]
    assert len(urls) > 50
    assert not faults
