"""A plan that was changed in mid-evacuation, and what the change cost."""

from dataclasses import dataclass
from typing import Any

from evacdesk.analysis.result import Result
from evacdesk.model import checks
from evacdesk.model.counts import Count
from evacdesk.model.plan import Move


@dataclass(frozen=True)
class Incident:
    at: float
    """Seconds from the alarm."""
    places: tuple[str, ...] = ()
    spread: float | None = None
    counts: tuple[Count, ...] = ()

    def __post_init__(self) -> None:
        checks.not_negative("the incident", "its time", self.at)
        checks.positive("the incident", "its rate of spread", self.spread)

    def joined(self, later: "Incident") -> "Incident":
        """Both, at the later one's time."""
        places = tuple(dict.fromkeys((*self.places, *later.places)))
        return Incident(later.at, places, later.spread or self.spread, later.counts or self.counts)


@dataclass(frozen=True)
class Stub:
    """An arc from where some people stood at an incident, to an end of the arc that they were on."""

    way: tuple[str, str]
    """The real one along which it starts."""
    arcs: tuple[str, ...]
    """The real ones that it covers."""
    is_retreat: bool


@dataclass(frozen=True)
class Change:
    """Some people's new instruction."""

    group: str
    """As the first plan knew it."""
    people: int
    was: Move | None
    now: Move | None
    """None if they are now stranded."""
    is_under_way: bool
    turns_back: bool = False


@dataclass(frozen=True)
class Replan:
    at: float
    before: Result
    whole: Result
    """From the alarm: those who keep their instructions, out already or not, and everyone's new ones."""
    rest: Result
    """Those who are still inside, each from where they are."""
    changes: tuple[Change, ...]
    origins: dict[str, str]
    """For each group that an incident has split off, the one that it came from."""
    stubs: dict[str, Stub]
    not_counted: int = 0
    """People of the plan whom the counts did not find, and who are left out."""
    events: tuple[str, ...] = ()
    """What happened, in words."""

    @property
    def total_time(self) -> float:
        return self.whole.total_time

    @property
    def already_out(self) -> int:
        """Or in a refuge."""
        return self.whole.network.people - self.rest.network.people

    @property
    def delay(self) -> float:
        return self.total_time - self.before.total_time

    @property
    def longest_halt(self) -> float:
        """The most that anyone who was under way must now stand."""
        return max((one.now.start - self.at for one in self.changes if one.now and one.is_under_way), default=0.0)

    def as_dict(self) -> dict[str, Any]:
        document, nodes = self.rest.as_dict(), self.rest.network.node_by_id
        changed = {change.now.group for change in self.changes if change.now}
        for entry in document["moves"]:
            entry["changed"] = entry["group"] in changed
        for entry in (*document["moves"], *document["stranded"]):
            entry["group"] = self.origins.get(entry["group"], entry["group"])
        used = {group.node for group in self.rest.network.groups}
        spots = {
            arc.tail: stub
            for name, stub in self.stubs.items()
            if (arc := self.rest.network.arc_by_id[name]).tail in used
        }
        return document | {
            "at": self.at,
            "people": self.whole.network.people,
            "already_out": self.already_out,
            "not_counted": self.not_counted,
            "total_time": self.total_time,
            "total_time_before": self.before.total_time,
            "delay": self.delay,
            "longest_halt": self.longest_halt,
            "changes": list(map(_change_dict, self.changes)),
            "positions": [
                {
                    "id": name,
                    "between": sorted(stub.way),
                    **{key: getattr(nodes[name], key) for key in ("floor", *"xyz")},
                }
                for name, stub in spots.items()
            ],
        }


def _change_dict(change: Change) -> dict[str, Any]:
    was, now = (move and {"exit": move.exit, "start": move.start} for move in (change.was, change.now))
    states = {"under_way": change.is_under_way, "turns_back": change.turns_back}
    return {"group": change.group, "people": change.people, "was": was, "now": now, **states}
