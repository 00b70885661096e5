"""Add up each person's toxic and heat dose along their path, and find who is in a place after its ASET."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacdesk.assessment.aset_areas import AsetArea
from evacdesk.model.network import Network
from evacdesk.model.network_arrays import Floats
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.results.dose import Doses, GroupDose
from evacdesk.simulation.releases import ReleaseSchedule
from evacdesk.simulation.run import SimulationRun
from evacdesk.simulation.stays import Stays, aided_visits, dose_rows, staff_visits, staying, stays_of, walkers_stays


class DoseMeter:
    def __init__(self, network: Network, fire: FireConditions, areas: Sequence[AsetArea], before_alarm: float) -> None:
        self._network = network
        self._fire = fire
        self._before_alarm = before_alarm
        self._rows = dose_rows(fire.doses, network)
        self._asets = np.full(len(self._rows), np.inf)
        self._names = [""] * len(self._rows)
        self._is_known = np.ones(len(self._rows), bool)
        arrays = network.arrays
        for area in sorted(areas, key=lambda area: -area.aset):
            places = [arrays.way_number[way] for way in area.ways if way in network.passages]
            places += [len(arrays.ways) + arrays.node_number[node] for node in area.nodes]
            self._is_known[places] &= area.is_covered
            for place in places if area.is_reached else ():
                self._asets[place] = area.aset
                self._names[place] = area.name

    def measure(self, schedule: ReleaseSchedule, runs: Sequence[SimulationRun], lift_delay: float) -> Doses:
        """Each group gets the worst of its figures in the runs, which are all of one schedule."""
        network = self._network
        parties = [
            (one.group, one.people, [staying(network, network.group_by_id[one.group].node)])
            for one in schedule.stranded
        ]
        parties += aided_visits(network, schedule.aided, lift_delay) if schedule.aided else ()
        others = list(self._each(stays_of([p[2] for p in parties]), [p[0] for p in parties], [p[1] for p in parties]))
        found = defaultdict(list)
        for run in runs:
            names = [run.releases[number].group.id for number in run.played.people["release"].tolist()]
            stays = walkers_stays(run.played, run.all_legs, run.crowd.start_nodes)
            in_run = defaultdict(list)
            for one in (*self._each(stays, names, [1] * len(names)), *others):
                in_run[one.group].append(one)
            for name, own in in_run.items():
                found[name].append(replace(_worst(own), exposed=sum(one.exposed for one in own)))
        staff = staff_visits(network, schedule.aided) if schedule.aided else {}
        return Doses(
            tuple(sorted(map(_worst, found.values()), key=_gravity)),
            tuple(sorted(self._each(stays_of(list(staff.values())), list(staff), [1] * len(staff)), key=_gravity)),
        )

    def _each(self, stays: Stays, names: list[str], sizes: list[int]) -> Iterator[GroupDose]:
        """Yield one entry for each name. `names` and `sizes` are by person."""
        fire = self._fire
        doses = stays.doses(fire.doses, self._rows, len(names))
        is_over = np.zeros(len(names), bool)
        for kind, limit in (("toxic", fire.criteria.toxic_dose), ("heat", fire.criteria.heat_dose)):
            is_over |= doses.get(kind, 0.0) > (limit or math.inf)
        asets = self._asets[stays.places]
        ends = stays.ends + self._before_alarm
        margins = asets - np.where(
            np.isfinite(ends), ends, np.maximum(fire.until, np.where(asets < np.inf, asets + 1, 0))
        )
        is_exposed = is_over | (np.bincount(stays.people, margins < 0, len(names)) > 0)
        is_unknown = np.bincount(stays.people, ~self._is_known[stays.places] | (ends > fire.until), len(names)) > 0
        labels, groups = np.unique(np.array(names, object), return_inverse=True)

        def most(values: Floats) -> list[float]:
            found = np.zeros(len(labels))
            np.maximum.at(found, groups, values)
            return list(found.tolist())

        order = np.lexsort((margins, groups[stays.people]))
        tightest = order[np.searchsorted(groups[stays.people][order], np.arange(len(labels)))]
        toxic, heat = (most(doses[kind]) if kind in doses else [None] * len(labels) for kind in ("toxic", "heat"))
        exposed = np.bincount(groups, is_exposed * sizes, len(labels)).astype(int).tolist()
        over, unknown = most(is_over.astype(float)), most(is_unknown.astype(float))
        for number, (name, stay) in enumerate(zip(labels.tolist(), tightest.tolist(), strict=True)):
            one = GroupDose(name, toxic[number], heat[number], exposed[number], bool(over[number]), not unknown[number])
            if asets[stay] < np.inf:
                one = replace(
                    one, place=self._names[stays.places[stay]], aset=asets.item(stay), margin=margins.item(stay)
                )
            yield one


def _worst(entries: list[GroupDose]) -> GroupDose:
    return replace(
        min(entries, key=lambda one: math.inf if one.margin is None else one.margin),
        toxic=max((one.toxic for one in entries if one.toxic is not None), default=None),
        heat=max((one.heat for one in entries if one.heat is not None), default=None),
        exposed=max(one.exposed for one in entries),
        is_over_limit=any(one.is_over_limit for one in entries),
        is_complete=all(one.is_complete for one in entries),
    )


def _gravity(one: GroupDose) -> tuple[bool, float, float]:
    return not one.exposed, -round(one.highest or 0.0, 2), math.inf if one.margin is None else one.margin
