"""The entries of the report's title block. Each is an edit of the project, and so is saved and can be undone."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QFormLayout, QGroupBox, QHBoxLayout, QLineEdit, QPushButton

from evacdesk.editing import title_block
from evacdesk.gui.features.report.statements import StatementsDialog
from evacdesk.gui.state.document import PLAN, Document
from evacdesk.gui.widgets.file_dialogs import FileDialogs
from evacdesk.model.title_block import CAPTIONS, LONGEST_ENTRY
from evacdesk.support.errors import InputError

PICTURES = "Pictures (*.png *.jpg *.jpeg *.tif *.tiff *.bmp *.webp *.pdf)"


class TitleBlockForm(QGroupBox):
    def __init__(self, document: Document) -> None:
        super().__init__("Title block")
        self._document = document
        form = QFormLayout(self)
        self.boxes = {name: QLineEdit(maxLength=LONGEST_ENTRY) for name in CAPTIONS}
        for name, box in self.boxes.items():
            box.setAccessibleName(CAPTIONS[name])
            box.editingFinished.connect(self.commit)
            form.addRow(CAPTIONS[name], box)
        self.logo = QPushButton(autoDefault=False)
        self.no_logo = QPushButton("Remove", autoDefault=False)
        self.logo.clicked.connect(self._choose_logo)
        self.no_logo.clicked.connect(partial(self._set_logo, b""))
        row = QHBoxLayout()
        row.addWidget(self.logo)
        row.addWidget(self.no_logo)
        form.addRow("Logo", row)
        self.statements = QPushButton("Scope, criteria, strategy and conclusions…", autoDefault=False)
        self.statements.clicked.connect(lambda: StatementsDialog(self, document))
        form.addRow(self.statements)
        document.edited.connect(self._follow)
        document.jobs.busy_changed.connect(self._show_state)
        self._follow()

    def commit(self) -> None:
        if entries := {name: box.text() for name, box in self.boxes.items() if box.isModified()}:
            for box in self.boxes.values():
                box.setModified(False)
            self._document.edit(
                "change of the title block", lambda project, _: title_block.set_entries(project, **entries)
            )

    def _choose_logo(self) -> None:
        try:
            if path := FileDialogs(self, self._document).source("Choose a logo", PICTURES):
                self._set_logo(title_block.read_logo(path))
        except InputError as error:
            self._document.failed.emit(str(error))

    def _set_logo(self, png: bytes) -> None:
        self._document.edit("change of the logo", lambda project, _: title_block.set_logo(project, png))

    def _follow(self) -> None:
        project = self._document.project
        for name, box in self.boxes.items():
            if box.text() != (entry := getattr(project.title_block, name)):
                box.setText(entry)
        self.boxes["project"].setPlaceholderText(project.name)
        self.boxes["date"].setPlaceholderText(date.today().isoformat())
        self.logo.setText("Change…" if project.title_block.logo else "Choose…")
        self.no_logo.setEnabled(bool(project.title_block.logo))

    def _show_state(self) -> None:
        """Any edit would cut the search for a plan short."""
        self.setEnabled(not self._document.jobs.is_busy(PLAN))
