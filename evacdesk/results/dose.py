"""The toxic and heat doses that people take on their way out, and who meets untenable conditions."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class GroupDose:
    """Each figure is that of the worst off in a group, or of one of the staff."""

    group: str
    toxic: float | None
    heat: float | None
    """None where the results have no gases, or no temperatures."""
    exposed: int
    """People who are in a place after its ASET, or whose dose is over a limit."""
    is_over_limit: bool
    is_complete: bool
    """False if they pass a place that the results do not cover, or are inside when the results end."""
    place: str | None = None
    """Of the places on their route that become untenable, the one that they leave with the least time in hand."""
    aset: float | None = None
    margin: float | None = None

    @property
    def highest(self) -> float | None:
        return max((dose for dose in (self.toxic, self.heat) if dose is not None), default=None)


@dataclass(frozen=True)
class Doses:
    groups: tuple[GroupDose, ...]
    """The worst off first."""
    staff: tuple[GroupDose, ...] = ()

    @property
    def everyone(self) -> tuple[GroupDose, ...]:
        return (*self.groups, *self.staff)

    @property
    def highest(self) -> float | None:
        return max((one.highest for one in self.everyone if one.highest is not None), default=None)

    @property
    def exposed(self) -> int:
        return sum(one.exposed for one in self.everyone)

    @property
    def is_over_limit(self) -> bool:
        return any(one.is_over_limit for one in self.everyone)

    @property
    def is_complete(self) -> bool:
        return all(one.is_complete for one in self.everyone)

    def as_dict(self) -> dict[str, Any]:
        return {
            "formula": "Purser, as in FDS",
            "highest": self.highest,
            "exposed": self.exposed,
            "is_complete": self.is_complete,
            "groups": list(map(asdict, self.groups)),
            "staff": list(map(asdict, self.staff)),
        }
