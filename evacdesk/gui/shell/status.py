"""The status bar, with the progress of the running job and a way to stop it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QStatusBar

from evacdesk.gui.state.document import Document
from evacdesk.support import wording

MESSAGE_MILLISECONDS = 10_000
STALL_MILLISECONDS = 1500  # it is repeated each second for as long as it holds


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._jobs = document.jobs
        self.step = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedWidth(180)
        self.cancel = QPushButton("Cancel")
        self.cancel.clicked.connect(self._cancel)
        self.measures = QLabel()
        self.measures.setMinimumWidth(1)  # or it would push a small window off the screen
        for widget in (self.measures, self.step, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self.setMinimumHeight(self.sizeHint().height())  # or the plan would jump when a job starts
        self._jobs.progressed.connect(self._show_progress)
        self._jobs.busy_changed.connect(self._show_state)
        document.announced.connect(lambda text: self.showMessage(text, MESSAGE_MILLISECONDS))
        self._jobs.stalled.connect(lambda text: self.showMessage(text, STALL_MILLISECONDS))
        document.changed.connect(self._show_measures)
        document.changed.connect(self._show_state)
        self._show_state()

    def _show_measures(self) -> None:
        case, result = self._document.case, self._document.result
        parts = (
            [wording.people(case.network.people), wording.count(len(case.network.open_exits), "open exit")]
            if case
            else []
        )
        if result and result.moves_anyone:
            parts.append(f"mean walk {self._document.units.show(result.metrics.mean_path_length, decimals=0)}")
        self.measures.setText(" · ".join(parts))

    def _cancel(self) -> None:
        self.showMessage("Stopped" if self._document.is_searching else "Cancelled", MESSAGE_MILLISECONDS)
        self._document.stop()

    def _show_progress(self, share: float, step: str) -> None:
        self.step.setText(f"{step}…")
        self.bar.setValue(round(100 * share))

    def _show_state(self) -> None:
        self.cancel.setText("Stop and keep this plan" if self._document.is_searching else "Cancel")
        self.measures.setVisible(not self._jobs.is_busy())
        for widget in (self.step, self.bar, self.cancel):
            widget.setVisible(self._jobs.is_busy())
