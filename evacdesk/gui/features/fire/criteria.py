"""The form for the tenability criteria."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from evacdesk.editing import fire, scenarios
from evacdesk.gui.state.document import Document
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.model.tenability import CRITERIA, DOSE_FORMULA, NAMED_CRITERIA
from evacdesk.workflows.fire_changes import read_limit

LABELS: dict[str, str] = {
    "name": "Name",
    **{str(key): f"{title} ({unit})" if unit else title for key, (title, unit) in CRITERIA.items()},
    "small_room_visibility": "Visibility under 100 m² (m)",
    "visibility_factor": "Signs: 3 if reflecting, 8 if lit",
    "spared_share": "Share of a room that may fail",
}


class CriteriaPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        form = QFormLayout(self)
        self.named = QComboBox(placeholderText="Your own")
        self.named.addItems([one.name for one in NAMED_CRITERIA.values()])
        self.named.activated.connect(self._choose)
        form.addRow("&Start from", self.named)
        self.boxes = {key: QLineEdit(placeholderText="Not applied") for key in LABELS}
        for key, box in self.boxes.items():
            box.editingFinished.connect(partial(self._change, key))
            form.addRow(LABELS[key], box)
        self.clear_elsewhere = QCheckBox("Places that the results do not cover stay &clear, on my judgement")
        self.clear_elsewhere.clicked.connect(
            lambda is_on: document.edit("fire's reach", partial(scenarios.change, clear_elsewhere=is_on))
        )
        form.addRow(self.clear_elsewhere)
        form.addRow(QLabel(DOSE_FORMULA, wordWrap=True, textFormat=Qt.TextFormat.PlainText))

    def refresh(self) -> None:
        criteria = self._document.scenario.criteria
        self.named.setCurrentIndex(self.named.findText(criteria.name))
        self.clear_elsewhere.setChecked(self._document.scenario.clear_elsewhere)
        for key, box in self.boxes.items():
            value = getattr(criteria, key)
            box.setText(value if key == "name" else "" if value is None else f"{value:g}")

    def _choose(self, index: int) -> None:
        self._document.edit("criteria", partial(fire.choose_criteria, key=list(NAMED_CRITERIA)[index]))

    def _change(self, key: str) -> None:
        text = self.boxes[key].text()

        def change(project: Project, scenario: Scenario) -> Project:
            return fire.change_criteria(project, scenario, **({key: text} if key == "name" else read_limit(key, text)))

        if self.boxes[key].isModified():
            self._document.edit("criteria", change)
            self.refresh()
