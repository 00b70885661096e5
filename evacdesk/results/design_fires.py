"""One plan, checked against the fire of each scenario."""

import math
from dataclasses import dataclass
from typing import Any

from evacdesk.results.rset import Margin, RsetAssessment, Verdict

_GRAVITY: tuple[Verdict, ...] = ("fails", "not checked", "only if managed", "passes", "no ASET")


@dataclass(frozen=True)
class DesignFire:
    scenario: str
    source: str
    safety: RsetAssessment
    left_behind: int
    """With those whose instruction does not work in this scenario, and those whom it leaves out."""

    @property
    def verdict(self) -> Verdict:
        return "fails" if self.left_behind else self.safety.verdict

    @property
    def tightest(self) -> Margin | None:
        return min((one for one in self.safety.margins if one.is_reached), key=lambda one: one.margin, default=None)

    @property
    def exposed(self) -> int | None:
        return self.safety.dose.exposed if self.safety.dose else None

    @property
    def highest_dose(self) -> float | None:
        return self.safety.dose.highest if self.safety.dose else None

    def gravity(self) -> tuple[float, ...]:
        dose = (self.highest_dose or 0.0) * bool(self.safety.dose and self.safety.dose.is_over_limit)
        return (
            _GRAVITY.index(self.verdict),
            -self.left_behind,
            -dose,
            self.tightest.margin if self.tightest else math.inf,
        )

    def as_dict(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario,
            "fire": self.source,
            "verdict": self.verdict,
            "rset": self.safety.rset,
            "place": self.tightest and self.tightest.place,
            "margin": self.tightest and self.tightest.margin,
            "highest_dose": self.highest_dose,
            "exposed": self.exposed,
            "left_behind": self.left_behind,
        }


@dataclass(frozen=True)
class DesignFires:
    scenario: str
    """Whose plan it is."""
    is_approved: bool
    fires: tuple[DesignFire, ...]
    """The worst first."""
