"""The workable plan: a few alarm signals, one signed route for each room, and a few marshals where streams divide."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from evacdesk.model import checks
from evacdesk.model.aided_plan import AidedPlan
from evacdesk.model.effort import USUAL_PHASES
from evacdesk.model.plan import SimulatedMove, Stranded
from evacdesk.support.errors import InputError

MOST_PHASES = 12
MOST_POSTS = 50
EVERYWHERE = "The whole building"
"""The alarm zone of a network that has no floors."""


@dataclass(frozen=True)
class WorkableSettings:
    """What the user allows the workable plan."""

    most_signals: int = USUAL_PHASES
    most_posts: int = 6
    longest_detour: float = 100.0
    """The metres by which a route may be longer than the shortest."""
    time_allowance: float = 0.05
    """The share by which the evacuation may take longer than with one signal, in exchange for shorter queues."""
    signal_order: tuple[str, ...] = ()
    """Storeys or alarm zones in the order in which they must be released. The rest follow them."""

    def __post_init__(self) -> None:
        checks.not_negative("the workable plan", "the longest detour", self.longest_detour)
        checks.unique("storey or zone in the order of signals", self.signal_order)
        if not 1 <= self.most_signals <= MOST_PHASES:
            raise InputError(f"a workable plan has 1 to {MOST_PHASES} signals, not {self.most_signals}")
        if not 0 <= self.most_posts <= MOST_POSTS:
            raise InputError(f"a workable plan has 0 to {MOST_POSTS} marshals' posts, not {self.most_posts}")
        if not 0 <= self.time_allowance <= 1:
            raise InputError(f"the time allowance must be from 0 to 100%, not {self.time_allowance:.0%}")


@dataclass(frozen=True)
class Phase:
    release: float
    zones: tuple[str, ...]
    """The storeys or alarm zones that its signal is for."""


@dataclass(frozen=True)
class Instruction:
    group: str
    people: int
    route: tuple[str, ...]
    phase: int
    """An index into the phases."""

    @property
    def exit(self) -> str:
        return self.route[-1]


@dataclass(frozen=True)
class Post:
    """A place where one stream divides."""

    node: str
    says: str
    needs_marshal: bool = True
    """False where a sign is enough, since only step-free groups or those with an assigned exit turn off."""


@dataclass(frozen=True)
class TradeOff:
    """One choice between time and queueing. Both are means over runs with late reactions and mixed speeds."""

    time_allowance: float
    total_time: float
    mean_queueing: float
    signals: int


@dataclass(frozen=True)
class ApprovedRoute:
    """An instruction in terms that outlast an edit or a new revision of the model."""

    holder: str
    part: str
    """What follows the holder's id in its group's, where a large room is divided."""
    people: int
    phase: int
    route: tuple[str, ...]
    landmarks: tuple[str, ...]
    """The doors, flights and exit that it passes, or in a bare network, its nodes."""
    length: float


@dataclass(frozen=True)
class Approval:
    name: str
    date: str
    revision: int
    total_time: float
    phases: tuple[Phase, ...]
    routes: tuple[ApprovedRoute, ...]

    def __post_init__(self) -> None:
        for phase in self.phases:
            checks.not_negative("the approved plan", "a signal's time", phase.release)
        for one in self.routes:
            checks.positive("the approved plan", "people", one.people)
            if not (0 <= one.phase < len(self.phases) and one.landmarks and one.route):
                raise InputError(f"the approved plan: the instruction for {one.holder} has no signal or no route")

    def relinked(self, new_id: Callable[[str, str], str | None]) -> "Approval":
        """Follow ids into a revised model. One that is gone stays, so that the check of the plan can name it."""
        names = {name for one in self.routes for name in (one.holder, *one.landmarks)}
        new = {name: new_id(name, "place in the approved plan") or name for name in sorted(names)}
        routes = (
            replace(one, holder=new[one.holder], landmarks=tuple(new[name] for name in one.landmarks))
            for one in self.routes
        )
        return replace(self, routes=tuple(routes))


@dataclass(frozen=True)
class WorkablePlan:
    """Its times are simulated, with everyone reacting at once and walking at their group's speed."""

    phases: tuple[Phase, ...]
    instructions: tuple[Instruction, ...]
    moves: tuple[SimulatedMove, ...]
    """What the instructions lead to. Those whom a closure traps are not among them."""
    stranded: tuple[Stranded, ...]
    """Those who have no instruction, and those who are trapped."""
    total_time: float
    longest_wait: float
    """That anyone spends in queues, once out of their own room."""
    longest_queue: int
    longest_queue_at: str | None
    longest_wait_at_once: float
    """With the same routes, and one signal for all."""
    turned_back: int
    """How often someone finds their route shut, and has to take another."""
    rehearsed_time: float
    """The mean time with late reactions and mixed speeds."""
    posts: tuple[Post, ...] = ()
    trade_offs: tuple[TradeOff, ...] = ()
    notes: tuple[str, ...] = ()
    approval: Approval | None = None
    """If this is the scenario's approved plan."""
    broken: tuple[str, ...] = ()
    """The groups for which that no longer works."""
    aided: AidedPlan | None = None
    at_risk: tuple[Stranded, ...] = ()
    """Those among the moves whom a closure cuts off in more than 1 run in 20, with random delays and speeds."""

    @property
    def people_at_risk(self) -> int:
        return sum(entry.people for entry in self.at_risk)

    @property
    def saved(self) -> int:
        """The people who get to safety in 95% of the runs."""
        aided = self.aided.people().total() if self.aided else 0
        return sum(move.people for move in self.moves) + aided - self.people_at_risk

    def people_in(self, phase: int) -> int:
        return sum(instruction.people for instruction in self.instructions if instruction.phase == phase)

    @property
    def provided_for(self) -> int:
        """The people who have an instruction, or whom staff or lifts see to."""
        return sum(one.people for one in self.instructions) + (self.aided.people().total() if self.aided else 0)

    @property
    def stranded_people(self) -> int:
        return sum(entry.people for entry in self.stranded)
