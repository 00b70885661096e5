"""The settings that some planners read."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QLineEdit, QWidget

from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.form import FormDialog
from evacdesk.model.effort import WORKABLE
from evacdesk.model.stepping import RELATIONS
from evacdesk.planning.registry import PLANNERS
from evacdesk.support.files import naming
from evacdesk.support.quantities import read_count, read_number, read_time

_LABELS = {
    "flow_margin": "&Flow margin (%)",
    "seed": "&Seed",
    "time_step": "&Time step (s)",
    "horizon": "Longest &horizon (s)",
    "classes": "&Classes",
    "only_class": "&One class",
    "time_limit": "Time &limit (s)",
}


class PlannerSettingsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Planner settings")
        self._document = document
        self.boxes = dict[str, QLineEdit]()
        self.merges = QCheckBox("&Merge the groups of a dead end into its zone at once")
        self.merges.setChecked(document.options.merge_groups)
        self.weights = QComboBox(editable=True)
        self.weights.addItems(list(RELATIONS))
        self.weights.setCurrentText(document.options.weights)
        self.weights.setToolTip("How a crowd slows people: a relation, or each class's weight, as in 1,2,4")
        self._box("flow_margin")
        self.boxes["flow_margin"].setToolTip("The share of every capacity that the plan leaves unused")
        self._box("seed")
        self.boxes["seed"].setToolTip("Another seed gives another timetable of about the same quality")
        self.published = QCheckBox("Show the settings of the &published planners")
        self.form.addRow(self.published)
        first_published = self.form.rowCount()
        self._heading("merge_groups")
        self.form.addRow(self.merges)
        self._heading("time_step")
        self._box("time_step")
        self._box("horizon")
        self._heading("weights")
        self.form.addRow("&Weights", self.weights)
        self._box("classes", "As the weights say, or 3")
        self._heading("only_class")
        self._box("only_class", "Whole capacity at full speed")
        self._heading("time_limit")
        self._box("time_limit")
        self.published.toggled.connect(partial(self._reveal, first_published))
        self.published.setChecked(document.planner not in (WORKABLE, "quickest"))
        self._reveal(first_published, self.published.isChecked())
        self.ask(self._choose)

    def _reveal(self, first_row: int, is_shown: bool) -> None:
        for row in range(first_row, self.form.rowCount()):
            self.form.setRowVisible(row, is_shown)
        self.adjustSize()

    def _heading(self, setting: str) -> None:
        self.form.addRow(QLabel(f"<b>{', '.join(p.name for p in PLANNERS.values() if setting in p.settings)}</b>"))

    def _box(self, setting: str, if_blank: str = "") -> None:
        value = getattr(self._document.options, setting)
        self.boxes[setting] = box = self.text_box(
            _LABELS[setting], "" if value is None else f"{value * _unit(setting):.10g}"
        )
        box.setPlaceholderText(if_blank)
        box.deselect()

    def _choose(self) -> None:
        values: dict[str, float | None] = {}
        for name, box in self.boxes.items():
            with naming(box.accessibleName()):
                read = read_time if "(s)" in _LABELS[name] else read_number if "(" in _LABELS[name] else read_count
                values[name] = None if box.placeholderText() and not box.text().strip() else read(box.text())
        values["flow_margin"] = (values["flow_margin"] or 0) / _unit("flow_margin")
        others = {"merge_groups": self.merges.isChecked(), "weights": self.weights.currentText()}
        self._document.choose_planner(self._document.planner, **values, **others)


def _unit(setting: str) -> int:
    return 100 if "%" in _LABELS[setting] else 1
