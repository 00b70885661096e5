"""What was measured in a drill, beside what the plan said at the time."""

import datetime
from dataclasses import dataclass

from evacdesk.model import checks
from evacdesk.support.errors import InputError

LONGEST_NOTE = 500


@dataclass(frozen=True)
class DrillCount:
    """For the whole building, or for one exit. What was not measured is None."""

    people: int | None
    time: float | None
    """Seconds from the alarm until the last person was out."""
    planned_people: int
    planned_time: float

    def __post_init__(self) -> None:
        checks.head_count("the drill", "a count", self.people or 0)
        checks.positive("the drill", "a time", self.time)
        checks.not_negative("the drill", "a planned time", self.planned_time)


@dataclass(frozen=True)
class Drill:
    """It keeps the plan's figures, so that it still means something after the plan has changed."""

    date: datetime.date
    scenario: str
    whole: DrillCount
    exits: dict[str, DrillCount]
    note: str = ""

    def __post_init__(self) -> None:
        if self.whole.time is None:
            raise InputError("a drill needs the time at which the last person was out")
        if len(self.note) > LONGEST_NOTE:
            raise InputError(f"a drill's note is longer than {LONGEST_NOTE} characters")
        for name, count in self.exits.items():
            if (count.time or 0) > self.whole.time:
                raise InputError(f"exit {name} cannot clear after the last person is out")
        counted = sum(count.people or 0 for count in self.exits.values())
        if self.whole.people is not None and counted > self.whole.people:
            raise InputError(f"the exits count {counted:,} people, which is more than the {self.whole.people:,} in all")
