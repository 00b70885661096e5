"""The engineer's own words in the report. They are saved with the project."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from evacdesk.editing import title_block
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.form import FormDialog
from evacdesk.model.title_block import STATEMENTS

_HINTS = {
    "scope": "What this assessment covers, and what it leaves out",
    "acceptance": "What the building must achieve, and on whose authority",
    "strategy": "How the building is meant to be evacuated",
    "conclusions": "What follows from the results, and what must be done",
}


class StatementsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Scope, criteria, strategy and conclusions", "Each line is a paragraph of plain text.")
        self.boxes = {}
        for name, title in STATEMENTS.items():
            self.boxes[name] = box = QPlainTextEdit(getattr(document.project.title_block, name), tabChangesFocus=True)
            box.setPlaceholderText(_HINTS[name])
            box.setAccessibleName(title)
            self.form.addRow(title, box)
        self.resize(760, 560)
        self.ask(
            lambda: document.apply("report text", lambda project, _: title_block.set_entries(project, **self._texts()))
        )

    def _texts(self) -> dict[str, str]:
        return {name: box.toPlainText() for name, box in self.boxes.items()}
