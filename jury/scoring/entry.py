"""What was typed in the grid. A Django form of 3,000 fields would be too slow to draw."""

import re
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.http import QueryDict

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.scoring import services
from jury.scoring.forms import NumberField, SeenField

CELL = re.compile(r"value-([1-9][0-9]{0,17})")


class GridEntry:
    """The fields `value-ID` and `seen-ID` of each posted cell, by candidacy id."""

    def __init__(self, data: QueryDict) -> None:
        self.ids = [int(match[1]) for name in data if (match := CELL.fullmatch(name))]
        self.typed: dict[int, str] = {}  # of the cells that were touched
        self.seen: dict[int, Decimal | None] = {}
        self.edits: dict[int, services.Edit] = {}
        self.errors: dict[int, str] = {}
        self.refusal = ""
        value_field, seen_field = NumberField(), SeenField()
        for pk in self.ids:
            text, seen = str(data[f"value-{pk}"]), None
            try:
                seen = seen_field.clean(data.get(f"seen-{pk}"))
                value = value_field.clean(text)
                if value == seen:
                    continue
                self.edits[pk] = services.Edit(value, seen)
            except ValidationError as error:
                self.errors[pk] = error.messages[0]
            self.typed[pk], self.seen[pk] = text, seen

    def save(self, actor: User, campaign: Campaign) -> bool:
        if self.errors:
            return False
        try:
            services.set_values(actor, campaign, self.edits)
        except ValidationError as error:
            if not hasattr(error, "error_dict"):
                self.refusal = error.messages[0]
            for key, (problem,) in getattr(error, "error_dict", {}).items():
                self.errors[int(key)] = problem.messages[0]
                if problem.code == "stale":  # now that they are told, saving again replaces it
                    self.seen[int(key)] = problem.params["stored"]
            return False
        return True
