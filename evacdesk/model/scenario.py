"""One case to plan for: who is where, and which ways are open."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from evacdesk.geometry.polygons import XY
from evacdesk.model import checks
from evacdesk.model.care import Care
from evacdesk.model.effort import WORKABLE
from evacdesk.model.finding import Finding
from evacdesk.model.fire import Fire
from evacdesk.model.hazard import Hazard
from evacdesk.model.incident import Incident
from evacdesk.model.notice_settings import NoticeSettings
from evacdesk.model.planner_choices import PlannerChoices
from evacdesk.model.rule_choices import COMPARTMENT, RuleChoices
from evacdesk.model.study import StudyQuestion
from evacdesk.model.tenability import Criteria
from evacdesk.model.timing import Timing
from evacdesk.model.workable import MOST_PHASES, Approval, WorkableSettings
from evacdesk.support.errors import InputError

Value = TypeVar("Value")
Direction = Literal["forwards", "backwards"]
"""Forwards is along a door's `through`, down a flight, and from an arc's tail to its head."""

# A holder is what has people: a room, a placed group, or a bare network's group.
# A place is what they pass: an exit, a door, a flight, or a bare network's node or arc.
BY_HOLDER = {
    "head_counts": "head count",
    "profiles": "profile",
    "pins": "pinned exit",
    "alarm_zones": "alarm zone",
    "aset": "ASET",
}
MOST_SAFETY_FACTOR = 10
BY_PLACE = {"capacities": "capacity", "widths": "width", "one_way": "one-way setting"}


@dataclass(frozen=True)
class PlacedGroup:
    """People at one spot of a building, on top of the room's own, or at one node of a bare network."""

    id: str
    size: int
    storey: str | None = None
    point: XY | None = None
    node: str | None = None
    name: str = ""

    def __post_init__(self) -> None:
        owner = f"group {self.label}"
        checks.head_count(owner, "the head count", self.size)
        checks.finite(owner, "position", *(self.point or ()))
        if (self.node is None) == (self.storey is None or self.point is None):
            raise InputError(f"{owner}: it needs either a storey and a point, or a node")

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class Scenario:
    """Whatever it leaves unsaid follows from the building and the assumptions."""

    name: str = "Default"
    head_counts: dict[str, int] = field(default_factory=dict)
    capacities: dict[str, float] = field(default_factory=dict)
    closed: tuple[str, ...] = ()
    speed: float | None = None
    """Of everyone whose profile gives none."""
    findings: tuple[Finding, ...] = ()
    """About its occupant table, such as the rows that matched no room."""
    placed: tuple[PlacedGroup, ...] = ()
    profiles: dict[str, str] = field(default_factory=dict)
    pins: dict[str, str] = field(default_factory=dict)
    """The exit that a holder's people must take."""
    widths: dict[str, float] = field(default_factory=dict)
    """Clear widths from which a capacity is to be worked out."""
    one_way: dict[str, Direction] = field(default_factory=dict)
    alarm_zones: dict[str, str] = field(default_factory=dict)
    phases: int | None = None
    """With it, the workable plan is made whichever planner is chosen, and has at most so many signals."""
    longest_wait: float | None = None
    timing: Timing = field(default_factory=Timing)
    aset: dict[str, float] = field(default_factory=dict)
    """Seconds from ignition: by holder, by a building's storey, and by a bare network's floor."""
    storey_aset: dict[str, float] = field(default_factory=dict)
    floor_aset: dict[str, float] = field(default_factory=dict)
    hazards: tuple[Hazard, ...] = ()
    planning: PlannerChoices = field(default_factory=PlannerChoices)
    rule_set: str | None = None
    """The name of a shipped set, or the path of the user's own. None until the rules are checked."""
    rule_choices: RuleChoices = field(default_factory=RuleChoices)
    study: StudyQuestion | None = None
    incidents: tuple[Incident, ...] = ()
    """Those that were played through, in the order of their times."""
    notices: NoticeSettings = field(default_factory=NoticeSettings)
    workable: WorkableSettings = field(default_factory=WorkableSettings)
    approval: Approval | None = None
    safety_factor: float = 1.0
    """The least that each ASET must be, as a multiple of its RSET."""
    non_compliance: float = 0.25
    """The share of the groups that ignore the plan, in the middle one of the three RSET cases."""
    to_assembly: bool = False
    """Each walk ends at the exit's assembly point, and not at the exit."""
    care: Care = field(default_factory=Care)
    fire: Fire | None = None
    criteria: Criteria = field(default_factory=Criteria)
    clear_elsewhere: bool = False
    """The engineer states that the places which the fire results do not cover stay clear."""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("a scenario needs a name")
        for name, people in self.head_counts.items():
            checks.head_count(name, "the head count", people)
        for name, flow in self.capacities.items():
            checks.positive(name, "capacity", flow)
        for name, width in self.widths.items():
            checks.positive(name, "width", width)
        for seconds in (*self.aset.values(), *self.storey_aset.values(), *self.floor_aset.values()):
            checks.positive(f"scenario {self.name}", "an ASET", seconds)
        checks.positive(f"scenario {self.name}", "speed", self.speed)
        checks.not_negative(f"scenario {self.name}", "the longest wait", self.longest_wait)
        if self.phases is not None and not 1 <= self.phases <= MOST_PHASES:
            raise InputError(f"a workable plan has 1 to {MOST_PHASES} signals, not {self.phases}")
        if not 1 <= self.safety_factor <= MOST_SAFETY_FACTOR:
            raise InputError(f"a safety factor must be from 1 to {MOST_SAFETY_FACTOR}, not {self.safety_factor:g}")
        if not 0 <= self.non_compliance <= 1:
            raise InputError(f"the share that ignores the plan must be from 0 to 100%, not {self.non_compliance:.0%}")
        checks.unique("group", (group.id for group in self.placed))
        checks.unique("hazard", (hazard.id for hazard in self.hazards))

    @property
    def essentials(self) -> "Scenario":
        """Return the scenario without its name, and without the settings that change no network and no RSET."""
        care = replace(self.care, personal_plans=())
        return replace(self, care=care, **{name: getattr(_BLANK, name) for name in _INESSENTIAL})

    @property
    def wants_workable_plan(self) -> bool:
        """It does unless a timetable's planner is chosen by name."""
        return self.planning.planner in (None, WORKABLE) or self.phases is not None

    @property
    def insists_on_workable_plan(self) -> bool:
        """Whether the documents that are otherwise about the timetable, such as `simulate`'s, are about this plan."""
        is_named = self.phases is not None or self.planning.planner == WORKABLE
        return is_named or (self.wants_workable_plan and self.approval is not None)

    @property
    def asks_for_rset(self) -> bool:
        is_threatened = self.fire is not None or any(hazard.closes for hazard in self.hazards)
        return bool(self.timing != Timing() or self.aset or self.storey_aset or self.floor_aset or is_threatened)

    @property
    def closed_from_the_start(self) -> frozenset[str]:
        """A hazard that spreads is left out: it needs the arcs through its places to do so."""
        still = (hazard for hazard in self.hazards if hazard.closes and not hazard.spread)
        lead = self.timing.before_alarm
        return frozenset(self.closed).union(n for h in still for n, time in h.places.items() if h.at + time <= lead)

    def without_groups(self, names: Container[str]) -> "Scenario":
        """Less these placed groups, and what was set for them."""
        gone = {group.id for group in self.placed if group.id in names}
        rest = replace(self, placed=tuple(group for group in self.placed if group.id not in gone))
        return rest.relinked(lambda name, _: None if name in gone else name) if gone else self

    def relinked(self, new_id: Callable[[str, str], str | None]) -> "Scenario":
        """With each id replaced by `new_id(id, what is set for it)`. A setting whose id becomes None is dropped."""

        def anchored(group: PlacedGroup) -> PlacedGroup | None:
            anchor = new_id(group.node or group.storey or "", f"group {group.label} ({group.size})")
            if anchor is None:
                return None
            return replace(group, node=anchor) if group.node else replace(group, storey=anchor)

        placed = tuple(filter(None, map(anchored, self.placed)))
        own = dict.fromkeys(group.id for group in self.placed) | {group.id: group.id for group in placed}
        settings = {
            key: {
                new: value
                for name, value in getattr(self, key).items()
                if (new := own[name] if name in own else new_id(name, _described(key, what, value)))
            }
            for key, what in (BY_HOLDER | BY_PLACE | {"storey_aset": "ASET"}).items()
        }
        settings["pins"] = {name: new for name, old in settings["pins"].items() if (new := new_id(old, "pinned use"))}
        closed = tuple(new for name in self.closed if (new := new_id(name, "closure")))
        hazards = tuple(filter(None, (hazard.relinked(new_id) for hazard in self.hazards)))
        incidents = tuple(incident.relinked(new_id) for incident in self.incidents)
        approval = self.approval and self.approval.relinked(lambda name, what: own.get(name) or new_id(name, what))
        # A compartment goes by its name, which is no id and stays.
        occupancies = {
            (name.startswith(COMPARTMENT) and name) or new_id(name, "occupancy"): key
            for name, key in self.rule_choices.occupancies.items()
        }
        choices = replace(self.rule_choices, occupancies={name: key for name, key in occupancies.items() if name})
        changed = replace(
            self,
            rule_choices=choices,
            placed=placed,
            closed=closed,
            hazards=hazards,
            incidents=incidents,
            approval=approval,
            fire=self.fire and self.fire.relinked(new_id),
            care=self.care.relinked(lambda name, what: own[name] if name in own else new_id(name, what)),
        )
        return replace(changed, **settings)  # type: ignore[arg-type]


_BLANK = Scenario()
_INESSENTIAL = ("name", "findings", "planning", "rule_set", "rule_choices", "study", "incidents", "notices")


def with_values(values: Mapping[str, Value], keys: Iterable[str], value: Value | None) -> dict[str, Value]:
    """None removes the keys."""
    changed = dict(values)
    for key in keys:
        if value is None:
            changed.pop(key, None)
        else:
            changed[key] = value
    return changed


def _described(key: str, what: str, value: object) -> str:
    return f"{what} ({value})" if key == "head_counts" else what
