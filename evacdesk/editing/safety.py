"""The times that go into RSET, and the ASET of storeys and rooms."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from evacdesk import wording
from evacdesk.errors import InputError
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario, with_values
from evacdesk.model.timing import Spread
from evacdesk.storage.bundled import RESOURCES


@cache
def presets() -> dict[str, Spread]:
    rows = tomllib.loads((RESOURCES / "pre_movement.toml").read_text("utf-8"))
    return {name: Spread("log-normal", **row) for name, row in rows.items()}


def read_spread(text: str) -> Spread:
    if preset := presets().get(text.strip().lower()):
        return preset
    kind, *rest = re.split(r"[\s:,]+", text.strip().lower().replace("lognormal", "log-normal"))
    try:
        numbers = [float(part) for part in (rest or [kind])]
    except ValueError:
        numbers = []
    if len(numbers) == 1 and (kind == "constant" or not rest):
        return Spread("constant", numbers[0], numbers[0])
    if len(numbers) == 2 and kind in ("uniform", "log-normal"):
        return Spread("uniform" if kind == "uniform" else "log-normal", numbers[0], numbers[1])
    raise InputError(f"give seconds, uniform:LOW:HIGH, log-normal:LOW:HIGH, or one of {', '.join(presets())}")


def set_timing(project: Project, scenario: Scenario, **times: Any) -> Project:
    return project.with_scenario(replace(scenario, timing=replace(scenario.timing, **times)))


def set_room_aset(project: Project, scenario: Scenario, holders: Iterable[str], seconds: float | None) -> Project:
    return project.with_scenario(replace(scenario, aset=with_values(scenario.aset, holders, seconds)))


def storey_keys(project: Project) -> dict[str, str]:
    """By name: a building's storey ids, or a bare network's floors."""
    if project.building:
        return project.building.storey_ids
    return {node.floor: node.floor for node in (project.bare.nodes if project.bare else ()) if node.floor}


def set_storey_aset(project: Project, scenario: Scenario, name: str, seconds: float | None) -> Project:
    if name not in (keys := storey_keys(project)):
        raise InputError(f"there is no storey {name}. The storeys are: {wording.some(list(keys)) or 'none'}")
    if project.building:
        return project.with_scenario(
            replace(scenario, storey_aset=with_values(scenario.storey_aset, [keys[name]], seconds))
        )
    return project.with_scenario(replace(scenario, floor_aset=with_values(scenario.floor_aset, [name], seconds)))
