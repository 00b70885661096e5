"""Suggest the widening that would shorten a plan most, and make a scenario of it."""

import math
from dataclasses import dataclass

from evacdesk.editing import scenarios, settings
from evacdesk.model.plan import EXTRA_FLOW, Bottleneck
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.throughput import throughput
from evacdesk.presentation.messages.bottlenecks import NOTICEABLE, nodes_of
from evacdesk.presentation.places import place_name, subject_of
from evacdesk.presentation.units import Units
from evacdesk.results.result import Result
from evacdesk.support import wording

WIDTH_STEP, MOST_STEPS = 0.1, 10  # metres, and so many of them


@dataclass(frozen=True)
class Widening:
    name: str
    widths: dict[str, float]
    flows: dict[str, float]
    """For the places that have a capacity and no width."""
    saving: float
    """By how much the lower bound falls. The plan may gain less."""

    def sentence(self, units: Units) -> str:
        to = units.show(max(self.widths.values()), decimals=1) if self.widths else ""
        to = to or f"{max(self.flows.values()):.1f} persons/s"
        others = len(self.widths) + len(self.flows) - 1
        with_it = f", with {wording.count(others, 'more place')} on its route" if others else ""
        return f"Widen {self.name} to {to}{with_it}: about {wording.clock(self.saving)} sooner."

    def as_scenario(self, name: str, project: Project, like: Scenario) -> Project:
        project = scenarios.add(project, name, like)
        for change, values in ((settings.set_width, self.widths), (settings.set_capacity, self.flows)):
            for place, value in values.items():
                project = change(project, project.scenario(name), place, value)
        return project


def best_widening(case: Case, result: Result) -> Widening | None:
    worthwhile = (place for place in result.bottlenecks if place.saving >= max(1.0, NOTICEABLE * result.lower_bound))
    return next(filter(None, (_widening(case, place) for place in worthwhile)), None)


def _widening(case: Case, bottleneck: Bottleneck) -> Widening | None:
    """Return None where there is no door, exit or flight to widen, as in a narrow passage."""
    project, scenario = case.project, case.scenario
    nodes = nodes_of(case, bottleneck)
    spots = [nodes, *bottleneck.ways, *((node,) for way in bottleneck.ways for node in way)]
    widths, flows = {}, {}
    for place in dict.fromkeys(subject_of(case, spot) for spot in spots):
        if place not in project.names.places:
            continue
        passes = throughput(project, scenario, place)
        wanted = bottleneck.capacity + EXTRA_FLOW
        if passes.flow is None or passes.flow >= wanted:
            continue
        if passes.width is None:
            flows[place] = wanted
            continue
        for step in range(1, MOST_STEPS + 1):
            widths[place] = round(WIDTH_STEP * (math.floor(passes.width / WIDTH_STEP + 1e-6) + step), 1)
            wider = settings.set_width(project, scenario, place, widths[place])
            if (throughput(wider, wider.scenario(scenario.name), place).flow or 0) >= wanted:
                break
    name = place_name(case, nodes, bottleneck.kind)
    return Widening(name, widths, flows, bottleneck.saving) if subject_of(case, nodes) in widths | flows else None
