"""The five steps of the work, each with its own panels and tools."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    panels: tuple[str, ...]
    """Of each group of tabs, the first that is named comes to the front."""
    tools: tuple[tuple[str, ...], ...]


BUILDING, PEOPLE, PLAN, CHECK, DELIVER = "Building", "People", "Plan", "Check", "Deliver"
_ROOMS = ("rectangle", "polygon", "bucket", "split", "merge", "wall", "obstacle", "seats", "compartment")
_WAYS = ("door", "exit", "stair", "ramp", "outside", "node", "arc")
STEPS = {
    BUILDING: Step(("Properties", "Findings", "Exits"), (_ROOMS, _WAYS, ("refuge", "assembly", "equipment"))),
    PEOPLE: Step(("Properties", "Occupants", "Findings"), (("group", "fill", "zone", "refuge"),)),
    PLAN: Step(
        (
            "Timeline",
            "People out",
            "Staff",
            "Properties",
            "Summary",
            "Signals",
            "Posts",
            "Zones",
            "Groups",
            "Bottlenecks",
            "Trips",
        ),
        (),
    ),
    CHECK: Step(("Rule checks", "Margins", "RSET", "Doses", "Findings"), (("hazard",),)),
    DELIVER: Step(("Summary", "Findings"), (("equipment", "assembly"),)),
}
ALWAYS_AT_HAND = ("select", "pan", "measure")


def step_with(name: str, current: str) -> str:
    """Return the current step if it has this panel or tool, and else the first that does."""
    having = [key for key, step in STEPS.items() if name in step.panels or any(name in group for group in step.tools)]
    return current if current in having or not having else having[0]
