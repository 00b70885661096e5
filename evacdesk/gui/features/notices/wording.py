"""Edit the fixed words of wall plans and cards, in the languages that are chosen."""

from functools import partial

from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from evacdesk.editing import scenarios
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.form import FormDialog
from evacdesk.model.notice_settings import LANGUAGES
from evacdesk.posted_notices.phrases import check_wording, shipped

ADVICE = (
    "Double-click a phrase to change it, and clear it to get the usual one back. Keep whatever is in braces. "
    "All but the English is machine-translated: have a native speaker check it."
)


class WordingDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Wording of wall plans and cards", ADVICE)
        self._document = document
        saved = document.scenario.notices
        self.table = QTableWidget(len(shipped()), len(saved.languages))
        self.table.setAccessibleName("Phrases")
        self.table.setHorizontalHeaderLabels([LANGUAGES[language] for language in saved.languages])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.cells = {}
        for row, (phrase, texts) in enumerate(shipped().items()):
            for column, language in enumerate(saved.languages):
                key = f"{language}.{phrase}"
                self.cells[key] = (item := QTableWidgetItem(saved.wording.get(key, texts[language])), texts[language])
                item.setToolTip(texts["en"])
                self.table.setItem(row, column, item)
        self.form.addRow(self.table)
        self.resize(980, 600)
        self.ask(self._keep)

    def _keep(self) -> None:
        self.buttons.setFocus()  # which ends the editing of a cell
        own = {key: text for key, text in self._document.scenario.notices.wording.items() if key not in self.cells}
        own |= {
            key: text for key, (item, usual) in self.cells.items() if (text := item.text().strip()) not in ("", usual)
        }
        check_wording(own)
        self._document.apply("wording", partial(scenarios.set_notices, wording=own))
