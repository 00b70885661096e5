"""Every map that can be laid over the plan, by its title."""

from collections.abc import Callable

from evacdesk.network.scenario.case import Case
from evacdesk.presentation.drawing import aset_maps, heat
from evacdesk.results.result import Result

HEATS: dict[str, Callable[[Case, Result | None], heat.Heat | None]] = {
    "Arc use": heat.arc_use,
    "Bottleneck": heat.bottleneck,
    heat.CROWDING: heat.crowding,
    "Travel distance": heat.travel_distance,
    "Release times": heat.release_times,
    "Signals": heat.signals_and_signs,
    "Alarm zones": heat.alarm_zones,
    aset_maps.ASET_MAP: aset_maps.aset_map,
    aset_maps.MARGIN_MAP: aset_maps.margin_map,
}
