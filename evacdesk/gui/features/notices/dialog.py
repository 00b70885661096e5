"""Choosing room cards, wardens' sheets and wall plans, beside a preview."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from evacdesk.editing import scenarios
from evacdesk.gui.features.notices.spots_form import SpotsForm
from evacdesk.gui.features.notices.wording import WordingDialog
from evacdesk.gui.features.report.current_report import FORMATS, SETTLING, usual_page
from evacdesk.gui.state.document import PLAN, Document
from evacdesk.gui.widgets.file_dialogs import FileDialogs
from evacdesk.gui.widgets.pdf_pages import PdfPages
from evacdesk.model.notice_settings import LANGUAGES, LONGEST_PHONE
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.contents import NoticeSelection
from evacdesk.presentation.departures import occupied_rooms
from evacdesk.presentation.document import PAPER_SIZES, Page
from evacdesk.presentation.units import Units
from evacdesk.results.result import Result
from evacdesk.storage.safe_writing import write_atomically
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.workflows import notices

PREVIEW = "notices preview"
WRITE = "notices"
CARDS, WARDEN, WALL = range(3)
SIZE = QSize(1280, 860)
CARDS_SHOWN = 6
OUTDATED = "The plan has changed. Nothing was written."
NO_PLAN = "There is no finished plan of the project as it is now. Plan again first."


class NoticesDialog(QDialog):
    """A job only makes the file's bytes. They are written here, and only if their plan is still the window's."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Cards and wall plans")
        self._document = document
        self._files = FileDialogs(self, document)
        self._timer = QTimer(self, singleShot=True, interval=SETTLING)
        self._result: Result | None = None
        self._is_waiting = False
        self.cards = QCheckBox("Room &cards")
        self.wardens = QCheckBox("W&ardens’ sheets")
        self.personal = QCheckBox("Personal p&lans")
        self.personal.setToolTip("One for each named resident. They are confidential, and are not previewed")
        self.only_shown = QCheckBox("&Only for the storey shown")
        self.only_selected = QCheckBox("Cards only for the rooms that are selected in the &window")
        self.languages = (QComboBox(), QComboBox())
        self.languages[1].addItem("No second language", "")
        for box, title in zip(self.languages, ("Language", "Second language"), strict=True):
            box.setAccessibleName(title)
            for code, name in LANGUAGES.items():
                box.addItem(name if code == "en" else f"{name} (machine-translated)", code)
            box.activated.connect(self._record)
        self.wording = QPushButton("Wordin&g…", autoDefault=False)
        self.wording.clicked.connect(lambda: WordingDialog(self, document))
        self._words: object = None
        self.paper = QComboBox()
        self.units = QComboBox()
        self.phone = QLineEdit(maxLength=LONGEST_PHONE)
        self.paper.addItems(list(PAPER_SIZES))
        self.paper.setCurrentText(usual_page(document.project).paper)
        self.paper.setAccessibleName("Paper")
        self.units.setAccessibleName("Units")
        self.paper.setToolTip("Wall plans are twice this size")
        self.units.addItems(["Metric", "Imperial"])
        self.units.setCurrentIndex(document.units.imperial)
        self.phone.setPlaceholderText("For the wall plans")
        self.spots = SpotsForm(document)
        self.tabs = QTabBar(expanding=False)
        self.pages = PdfPages("Preview")
        for title in ("Cards", "Warden’s sheet", "Wall plan"):
            self.tabs.addTab(title)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.buttons = {name: QPushButton(f"Save &{name}…", autoDefault=False) for name in FORMATS}
        self.stop = QPushButton("S&top", autoDefault=False)
        self._lay_out()

        self._timer.timeout.connect(self._preview)
        self.spots.chosen.connect(lambda: self.tabs.setCurrentIndex(WALL))
        self.spots.refused.connect(self._complain)
        self.stop.clicked.connect(lambda: document.jobs.cancel(WRITE))
        for name, button in self.buttons.items():
            button.clicked.connect(partial(self._save, name))
        for signal in (
            *(self.paper.currentTextChanged, self.units.currentTextChanged, self.phone.textChanged),
            *(self.tabs.currentChanged, self.spots.chosen, self.spots.storey.currentTextChanged),
            *(self.only_selected.toggled, document.selected),
        ):
            signal.connect(self._refresh)
        for signal in (document.edited, document.changed, document.jobs.busy_changed):
            signal.connect(self._follow)
        document.jobs.progressed.connect(self._show_progress)
        self._show_settings()
        document.edited.connect(self._show_settings)
        for signal in (self.cards.toggled, self.wardens.toggled, self.personal.toggled, self.phone.textChanged):
            signal.connect(self._record)

    def _show_settings(self) -> None:
        saved = self._document.scenario.notices
        with (
            QSignalBlocker(self.cards),
            QSignalBlocker(self.wardens),
            QSignalBlocker(self.personal),
            QSignalBlocker(self.phone),
        ):
            self.personal.setChecked(saved.personal)
            self.personal.setHidden(not self._document.scenario.care.personal_plans)
            self.cards.setChecked(saved.cards)
            self.wardens.setChecked(saved.wardens)
            if self.phone.text().strip() != saved.phone:
                self.phone.setText(saved.phone)
        for box, code in zip(self.languages, (*saved.languages, ""), strict=False):
            box.setCurrentIndex(box.findData(code))
        if self._words != (words := (saved.languages, saved.wording)):
            self._words = words
            self._refresh()

    def _record(self) -> None:
        change = partial(
            scenarios.set_notices,
            cards=self.cards.isChecked(),
            wardens=self.wardens.isChecked(),
            personal=self.personal.isChecked(),
            phone=self.phone.text().strip(),
            languages=tuple(dict.fromkeys(filter(None, (box.currentData() for box in self.languages)))),
        )
        self._document.edit("notice settings", change, merges=True)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()
        self._document.jobs.cancel(PREVIEW)

    def _lay_out(self) -> None:
        left = QVBoxLayout()
        right = QVBoxLayout()
        kinds = QHBoxLayout()
        form = QFormLayout()
        foot = QHBoxLayout()
        for box in (self.cards, self.wardens, self.personal, self.only_shown):
            kinds.addWidget(box)
        rows = {"Paper and units": (self.paper, self.units), "Languages": (*self.languages, self.wording)}
        form.addRow(self.only_selected)
        for label, widgets in rows.items():
            form.addRow(label, line := QHBoxLayout())
            for part in widgets:
                line.addWidget(part)
        form.addRow("Emergency &number", self.phone)
        left.addLayout(kinds)
        left.addLayout(form)
        left.addWidget(self.spots, 1)
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        foot.addStretch()
        for button in (self.stop, *self.buttons.values(), close):
            foot.addWidget(button)
        for widget in (self.tabs, self.pages, self.status):
            right.addWidget(widget, int(widget is self.pages))
        right.addLayout(foot)
        row = QHBoxLayout(self)
        row.addLayout(left, 1)
        row.addLayout(right, 1)
        self.resize(SIZE.boundedTo(self.screen().availableSize() - QSize(40, 60)))

    def _planned(self) -> tuple[Case, Result] | None:
        document = self._document
        is_settled = document.is_derived and not document.jobs.is_busy(PLAN)
        return (document.case, document.result) if is_settled and document.case and document.result else None

    def _wanted(self, case: Case) -> NoticeSelection:
        saved = self._document.scenario.notices
        rooms = tuple(self._document.selected_holders) if self.only_selected.isChecked() else ()
        if self.only_selected.isChecked() and not rooms:
            raise InputError("no room is selected in the window. Select some, or untick that choice")
        return NoticeSelection(
            self.cards.isChecked(),
            self.wardens.isChecked(),
            self.spots.spots_in(case),
            (self.spots.storey.currentText(),) if self.only_shown.isChecked() else (),
            phone=self.phone.text().strip(),
            rooms=rooms,
            languages=saved.languages,
            wording=saved.wording,
            personal=self.personal.isChecked(),
            page=Page("Letter" if self.paper.currentText() == "Letter" else "A4"),
            units=Units(bool(self.units.currentIndex())),
        )

    def _follow(self) -> None:
        planned = self._planned()
        if (result := planned[1] if planned else None) is not self._result:
            self._result = result
            self._refresh()
            if self._document.jobs.is_busy(WRITE):
                self._document.jobs.cancel(WRITE)
                self._say(OUTDATED)
                self._document.announced.emit(OUTDATED)
        is_writing = self._document.jobs.is_busy(WRITE)
        if self._is_waiting and not (is_writing or self._timer.isActive() or self._document.jobs.is_busy(PREVIEW)):
            self._say("Stopped. Nothing was written.")
        self.stop.setVisible(is_writing)
        for button in self.buttons.values():
            button.setEnabled(result is not None and not is_writing)

    def _refresh(self) -> None:
        """A preview that is under way runs on unseen, so that its process keeps the routes that it has laid."""
        self._timer.stop()
        self._follow()
        if self._result is None:
            self._show_instead(NO_PLAN)
        elif self.isVisible():
            self.pages.fade()
            self._timer.start()

    def _preview(self) -> None:
        """Of a few pages only: the shown storey's, or the selected spot's."""
        if (planned := self._planned()) is None:
            return
        try:
            wanted = self._wanted(planned[0])
        except InputError as error:
            self._show_instead(wording.sentence(str(error)))
            return
        tab = self.tabs.currentIndex()
        sheet = self.spots.storey.currentText()
        row = self.spots.list.currentRow()
        rooms = [room.id for room in occupied_rooms(planned[0], None) if room.sheet == sheet]
        rooms = [name for name in rooms if tab != CARDS or not wanted.rooms or name in wanted.rooms]
        rooms.sort(key=lambda name: name not in self._document.selection)
        spots = wanted.spots[row : row + 1] if tab == WALL else ()
        if not (spots if tab == WALL else rooms):
            self._show_instead(
                "Press Suggest spots, or click the plan to choose one." if tab == WALL else "Nobody is on this storey."
            )
            return
        part = replace(wanted, cards=tab == CARDS, wardens=tab == WARDEN, personal=False, spots=spots, storeys=(sheet,))
        work = partial(notices.make, *planned, replace(part, rooms=tuple(rooms[:CARDS_SHOWN])), FORMATS["PDF"])
        is_cut = tab == CARDS and len(rooms) > CARDS_SHOWN
        note = f"The first {CARDS_SHOWN} of this storey’s {len(rooms)} rooms." if is_cut else ""
        self._document.jobs.keep_process(PREVIEW, notices.warm_up, is_patient=True)
        self._document.jobs.start(PREVIEW, "Drawing up the preview", work, partial(self._show_preview, note))
        self._say("Drawing up the preview…", is_waiting=True)

    def _show_preview(self, note: str, made: notices.NoticesFile) -> None:
        if self._timer.isActive():
            return
        self.pages.show_pdf(made.content)
        self._say(" ".join(filter(None, (note, *made.warnings[:1]))))

    def _show_instead(self, text: str) -> None:
        self._document.jobs.cancel(PREVIEW)
        self.pages.show_pdf(b"")
        self._say(text)

    def _say(self, text: str, is_waiting: bool = False) -> None:
        self._is_waiting = is_waiting
        self.status.setText(text)

    def _complain(self, text: str) -> None:
        self._say(wording.sentence(text))

    def _save(self, name: str) -> None:
        path = self._files.target("Save the cards and plans", name, FORMATS[name], "-notices")
        if path and (planned := self._planned()):
            try:
                work = partial(notices.make, *planned, self._wanted(planned[0]), FORMATS[name])
            except InputError as error:
                self._complain(str(error))
            else:
                self._timer.stop()
                self._document.jobs.cancel(PREVIEW)
                self._document.jobs.start(WRITE, f"Writing {path.name}", work, partial(self._write, path))

    def _write(self, path: Path, made: notices.NoticesFile) -> None:
        is_written = self._files.write(path, partial(write_atomically, path, made.content))
        self._say(" ".join((f"Wrote {path}.", *made.warnings)) if is_written else "Nothing was written.")

    def _show_progress(self, share: float, step: str) -> None:
        if self._document.jobs.is_busy(WRITE):
            self._say(f"{step}… {share:.0%}", is_waiting=True)
