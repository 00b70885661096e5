"""The list of planners. A new one is a module with `plan(network, options)` and a line here."""

from dataclasses import dataclass

from evacdesk.errors import InputError


@dataclass(frozen=True)
class Planner:
    name: str
    module: str
    """Named, not imported, so that listing the planners loads no solver."""
    method: str
    """One paragraph for the report."""
    searches: bool = False
    """Its module also has `improve(problem, options)`, which yields ever better plans for every kind of group."""


_ALL = (
    Planner(
        "quickest",
        "evacdesk.planners.quickest.planner",
        "Groups share doors, stairs and exits up to their capacity, and wait only where they start. Routes are chosen "
        "to level the load, and a timetable keeps the busiest places full. Each group is given a rate at which to "
        "leave, which may be less than its door could pass.",
        searches=True,
    ),
    Planner(
        "time-equalised",
        "evacdesk.planners.time_equalised",
        "Zones grow from their exits, the exit with the least occupancy time going next, and each zone's "
        "groups pass its exit one after another (Han et al. 2021, ISPRS Int. J. Geo-Inf. 10, 499). One group "
        "at a time leaves a wide exit partly idle, so the plan can be much slower than the best possible.",
    ),
    Planner(
        "nearest",
        "evacdesk.planners.nearest",
        "Everyone takes the exit that is nearest in walking time, and each exit's groups pass it one after another, "
        "nearest first. This is the distance-based staged plan with which Han et al. (2021) compare theirs.",
    ),
)
PLANNERS = {planner.name: planner for planner in _ALL}
DEFAULT_PLANNER = _ALL[0].name


def find_planner(name: str | None) -> Planner:
    if (name or DEFAULT_PLANNER) not in PLANNERS:
        raise InputError(f"there is no planner {name}. The planners are: {', '.join(PLANNERS)}")
    return PLANNERS[name or DEFAULT_PLANNER]
