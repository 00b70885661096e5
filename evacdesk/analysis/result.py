"""A checked plan together with the network that it was made for."""

from dataclasses import asdict, dataclass
from typing import Any

from evacdesk.analysis.metrics import Metrics
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan


@dataclass(frozen=True)
class Result:
    planner: str
    network: Network
    plan: Plan
    metrics: Metrics
    lower_bound: float
    planning_seconds: float

    @property
    def total_time(self) -> float:
        """Seconds from the alarm until the last person who has a way out is out, or in a refuge."""
        return self.plan.total_time

    @property
    def outside(self) -> int:
        return sum(zone.people for zone in self.metrics.zones)

    @property
    def in_refuges(self) -> int:
        return sum(zone.people for zone in self.metrics.refuges)

    def as_dict(self) -> dict[str, Any]:
        """The plan as its JSON document."""
        metrics = self.metrics
        return {
            "planner": self.planner,
            "total_time": self.total_time,
            "lower_bound": self.lower_bound,
            "planning_seconds": self.planning_seconds,
            "people": self.network.people,
            "outside": self.outside,
            "in_refuges": self.in_refuges,
            "ops": metrics.ops,
            "mns": metrics.mns,
            "er": metrics.er,
            "mean_path_length": metrics.mean_path_length,
            "notes": list(self.plan.notes),
            "zones": [{"exit": z.exit, "groups": z.groups, "people": z.people, "time": z.time} for z in metrics.zones],
            "refuges": [
                {"refuge": z.exit, "groups": z.groups, "people": z.people, "time": z.time} for z in metrics.refuges
            ],
            "moves": [
                {"group": m.group, "people": m.people, "route": list(m.route), "start": m.start, "rate": m.rate}
                for m in self.plan.moves
            ],
            "stranded": [asdict(entry) for entry in self.plan.stranded],
        }
