"""Head counts that were taken during an evacuation or a drill."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Count:
    time: float
    """Seconds from the alarm."""
    place: str
    """An exit, or a holder: a room, or a bare network's group."""
    is_exit: bool
    people: int
    """Who have left by the exit so far, or are still in the room."""


@dataclass(frozen=True)
class Counts:
    all: tuple[Count, ...] = ()
    """The earliest first."""
    remarks: tuple[str, ...] = ()
    """On the lines that were left out or overruled."""

    @property
    def latest(self) -> float:
        return self.all[-1].time if self.all else 0.0
