"""What the database holds of a campaign, read with SQL alone."""

from contextlib import closing
from dataclasses import dataclass
from typing import Any

import psycopg2
from psycopg2.extras import RealDictCursor

Row = dict[str, Any]

OF_THE_RUN = "run_id = (SELECT id FROM protocols_run WHERE campaign_id = %s)"
QUERIES = {
    "frozen": f"SELECT competition FROM protocols_frozen WHERE {OF_THE_RUN}",
    "steps": f"SELECT number, event FROM protocols_step WHERE {OF_THE_RUN} ORDER BY number",
    "offers": f"SELECT * FROM protocols_offer WHERE {OF_THE_RUN} ORDER BY id",
    "entries": "SELECT * FROM campaigns_entry WHERE campaign_id = %s",
    "topics": "SELECT id, title FROM campaigns_topic WHERE campaign_id = %s",
    "students": """SELECT student.id, email FROM students_student student
        JOIN accounts_user account ON account.id = user_id WHERE campaign_id = %s""",
    "unsent": "SELECT id FROM mail_mail WHERE status = 'waiting' AND campaign_id = %s",
    "run": "SELECT * FROM protocols_run WHERE campaign_id = %s",
}


@dataclass
class Stored:
    frozen: list[Row]
    steps: list[Row]
    offers: list[Row]
    entries: list[Row]
    topics: list[Row]
    students: list[Row]
    unsent: list[Row]
    run: list[Row]

    @property
    def events(self) -> list[Row]:
        return [step["event"] for step in self.steps]

    @property
    def addresses(self) -> dict[int, str]:
        return {student["id"]: student["email"] for student in self.students}

    @property
    def is_at_rest(self) -> bool:
        (run,) = self.run
        owed = self.unsent or run["owed_since"] or run["waiting_told_to"] is not None
        return run["status"] in ("settled", "closed") and not owed


def read(url: str, campaign: int) -> Stored | None:
    """As of one moment. None while the database is down."""
    try:
        with closing(psycopg2.connect(url, connect_timeout=10)) as connection:
            connection.set_session(isolation_level="REPEATABLE READ", readonly=True)
            cursor, found = connection.cursor(cursor_factory=RealDictCursor), {}
            for name, query in QUERIES.items():
                cursor.execute(query, [campaign])
                found[name] = cursor.fetchall()
    except (psycopg2.OperationalError, psycopg2.InterfaceError, psycopg2.DatabaseError) as error:
        if isinstance(error, psycopg2.ProgrammingError):
            raise
        return None
    return Stored(**found)
