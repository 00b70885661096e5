"""Which room, exit, door, flight, node or arc a row of a timed table is about."""

from evacdesk.importers.tables.names import NameIndex
from evacdesk.importers.tables.rooms import KEYS, Rooms
from evacdesk.importers.tables.table import Record
from evacdesk.model.project import Project
from evacdesk.support.errors import InputError

NAMING = ("exit", *KEYS)


class Places:
    def __init__(self, project: Project, known: frozenset[str]) -> None:
        """Besides the rooms or groups, the ids in `known` may be named."""
        building = project.building
        self._rooms = Rooms(project)
        self._known = known
        self._bare = project.bare
        exit_of = {exit_.door: exit_.id for exit_ in building.exits} if building else {}
        names = [(name, name) for name in known] + [(f"exit {name}", name) for name in project.names.exits]
        names += [
            (n, exit_of.get(d.id, d.id)) for d in (building.doors if building else ()) for n in (d.id, *d.elements)
        ]
        self._names = NameIndex((name, place) for name, place in names if place in known)

    def location_of(self, record: Record) -> str:
        """Its id. In a network with no building, a group stands for the node where it is."""
        place, is_holder = self.of(record)
        return self._bare.group_by_id[place].node if is_holder and self._bare else place

    def of(self, record: Record) -> tuple[str, bool]:
        """Its id, and whether that is a holder's."""
        texts = [text for key in NAMING if (text := record.text(key))]
        if not texts:
            raise InputError("it names no place")
        if texts[0] in self._known:
            return texts[0], False
        if not record.text("exit") and (room := self._rooms.match(record, ()).room):
            return room.id, True
        if len(found := self._names.find(texts[0])) == 1:
            return found.pop(), False
        raise InputError(f'there is no place "{" ".join(texts)}"')
