"""Who keeps their instruction at an incident, and who needs a new one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from evacdesk.analysis.result import Result
from evacdesk.model.network import Group, Network
from evacdesk.model.plan import Move, people_by_group
from evacdesk.planners.replanning.scene import Scene
from evacdesk.planners.replanning.whereabouts import Party, Whereabouts


class Sorting:
    """Everyone who is still inside gets a group of their own, where they are."""

    def __init__(
        self, result: Result, after: Network, scene: Scene, at: float, counts: Mapping[str, int], frees_waiting: bool
    ) -> None:
        """`counts` are the people seen in some groups' rooms. With `frees_waiting`, nobody there keeps their turn."""
        self._scene, self._at, self._numbers = scene, at, count(1)
        self._groups = {group.id: replace(group, size=0) for group in after.groups} | result.network.group_by_id
        self.kept: list[Move] = []
        self.going_on: list[tuple[Group, Move]] = []
        """Those of the kept moves who are still inside, with what is left of their move."""
        self.displaced: list[tuple[Group, Party | None]] = []
        self.stranded = [entry for entry in result.plan.stranded if entry.group not in counts]
        self.origins: dict[str, str] = {}
        self.not_counted = 0
        by_group = defaultdict(list)
        for move in sorted(result.plan.moves, key=lambda move: -move.start):
            by_group[move.group].append((move, Whereabouts(result.network, move, at)))
        for group in self._groups.values():
            seen = counts.get(group.id)
            gone = sum(found.passed[0] for _, found in by_group[group.id])
            overstated = 0 if seen is None else gone + seen - group.size  # those who cannot have left after all
            self.not_counted += max(0, -overstated)
            for move, found in by_group[group.id]:
                real = move.people if seen is None else max(0, found.passed[0] - max(0, overstated))
                overstated -= found.passed[0] - real if seen is not None else 0
                self._sort(group, move, found, real, frees_waiting)
            if seen:
                self.displaced.append((self._split(group, group.node, seen), None))

    def whole_groups(self) -> tuple[Group, ...]:
        """The first plan's, less the displaced, and then those."""
        sizes = people_by_group(self.kept, self.stranded)
        first = (replace(group, size=sizes[group.id]) for group in self._groups.values())
        return (*first, *(group for group, _ in self.displaced))

    def _sort(self, group: Group, move: Move, found: Whereabouts, real: int, frees_waiting: bool) -> None:
        keep = min(real, found.in_time(self._scene.known), found.passed[0] if frees_waiting else real)
        if keep:
            self.kept.append(replace(move, people=keep))
        for party in found.parties(found.passed[-1], keep):
            own = self._split(group, self._scene.place(party), party.people)
            route = (own.node, *move.route[max(party.leg, 0) + 1 :])
            self.going_on.append((own, Move(own.id, party.people, route, party.start, move.rate)))
        for party in found.parties(keep, real):
            self.displaced.append((self._split(group, self._scene.place(party), party.people), party))

    def _split(self, group: Group, node: str, people: int) -> Group:
        name = next(name for number in self._numbers if (name := f"{group.id}~{number}") not in self._groups)
        self.origins[name] = group.id
        return replace(group, id=name, node=node, size=people, ready=max(self._at, group.ready), name=group.label)
