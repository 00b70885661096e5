"""The required safe escape time (RSET), and each place's margin against the available one (ASET)."""

from dataclasses import dataclass
from typing import Literal

from evacdesk.results.dose import Doses

Verdict = Literal["passes", "only if managed", "fails", "not checked", "no ASET"]


@dataclass(frozen=True)
class Margin:
    place: str
    subject: str
    aset: float
    rset: float
    """When the last person is out of it, whether they started there or pass through."""
    left_behind: int
    """Who are stranded there, or in a refuge."""
    late: int = 0
    """People who are still in it, or have yet to pass through it, when its ASET runs out."""
    required_factor: float = 1.0
    percentile_95: float = 0.0
    """Of its RSET, over runs with random delays and speeds."""
    criterion: str | None = None
    tenable_until: float | None = None
    """These two are for an ASET from a fire model, whose results show the place tenable only until then."""
    is_reached: bool = True
    """False where no limit is reached, and `aset` is only the end of the results."""

    @property
    def factor(self) -> float | None:
        """The safety factor, ASET / RSET. None for a place that nobody is in."""
        return self.aset / self.rset if self.rset > 0 else None

    @property
    def inside_at_aset(self) -> int:
        return self.left_behind + self.late

    @property
    def margin(self) -> float:
        return self.aset - self.rset

    @property
    def fails(self) -> bool:
        return self.is_reached and (self.aset < self.required_factor * self.rset or self.left_behind > 0)

    @property
    def is_checked(self) -> bool:
        """False if it would hold only in time of which the fire results say nothing."""
        if self.fails or self.tenable_until is None:
            return True
        return self.required_factor * self.rset <= self.tenable_until and not self.left_behind


@dataclass(frozen=True)
class RsetAssessment:
    """The parts of RSET are those of the last person out."""

    detection: float
    alarm: float
    pre_movement: float
    waiting: float
    """For their turn."""
    travel: float
    margins: tuple[Margin, ...]
    """The worst first."""
    trapped: int
    """Whose way closes before they are past, though the plan has them out. RSET leaves them out."""
    median: float = 0.0
    percentile_95: float = 0.0
    runs: int = 0
    """The last two are of RSET, over so many runs with random delays and speeds."""
    ignoring: float = 0.0
    """The share of the groups that ignore the plan."""
    partial: "RsetAssessment | None" = None
    unmanaged: "RsetAssessment | None" = None
    """The other two cases, beside that in which all follow the plan."""
    unhelped: int = 0
    """People who need staff or a lift, and whom none brings to safety."""
    uncovered: tuple[str, ...] = ()
    """The places that people are in or pass, and that the fire results do not cover."""
    dose: Doses | None = None

    @property
    def is_checked(self) -> bool:
        return not self.uncovered and all(margin.is_checked for margin in self.margins)

    @property
    def factor(self) -> float | None:
        """The least safety factor."""
        return min(
            (margin.factor for margin in self.margins if margin.factor is not None and margin.is_checked), default=None
        )

    @property
    def verdict(self) -> Verdict:
        if self.fails:
            return "fails"
        if not self.is_checked:
            return "not checked"
        if any(case and (case.fails or not case.is_checked) for case in (self.partial, self.unmanaged)):
            return "only if managed"
        return "passes" if self.margins else "no ASET"

    @property
    def rset(self) -> float:
        return self.detection + self.alarm + self.pre_movement + self.waiting + self.travel

    @property
    def fails(self) -> bool:
        exposed = self.dose.exposed if self.dose else 0
        return self.trapped + self.unhelped + exposed > 0 or any(margin.fails for margin in self.margins)
