import pytest
from django.db import connection


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")
def test_queries_are_not_compiled_to_machine_code(db):
    with connection.cursor() as cursor:
        cursor.execute("SHOW jit")
        assert cursor.fetchone() == ("off",)
