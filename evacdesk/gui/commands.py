"""The one undoable command: projects are frozen, so an edit is a pair of them."""

from collections.abc import Callable

from PySide6.QtGui import QUndoCommand

from evacdesk.model.project import Project

State = tuple[Project, str]
"""With the name of the scenario that is shown."""


class Edit(QUndoCommand):
    def __init__(self, text: str, before: State, after: State, show: Callable[[Project, str], None]) -> None:
        super().__init__(text)
        self._before, self._after, self._show = before, after, show

    def redo(self) -> None:
        self._show(*self._after)

    def undo(self) -> None:
        self._show(*self._before)
