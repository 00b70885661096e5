"""The plan's outcome at a glance, above the plan. Each figure leads to its detail."""

import html
from functools import partial

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from evacdesk.editing import scenarios
from evacdesk.gui.plan_view.paths import pen, sized
from evacdesk.gui.state.document import Document
from evacdesk.gui.state.shelf import shelf_of
from evacdesk.gui.widgets.theme import ACCENT, set_alert, shade
from evacdesk.presentation import colours
from evacdesk.presentation.messages import glance, verdict
from evacdesk.results.result import Result
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.workflows.next_step import Widening, best_widening

HEIGHT, TILE_HEIGHT = 68, 40  # pixels
MOODS: dict[glance.Mood, str] = {"plain": "#e6ecf4", "good": "#dcf0e6", "doubtful": "#fbefc8", "grave": "#fadbd8"}
_DETAILS = {"Summary": 4, "Zones": 4, "Groups": 4, "Margins": 4, "Bottlenecks": 6}
"""The panel that each figure opens, and its share of the width."""


class _Tile(QAbstractButton):
    def __init__(self) -> None:
        super().__init__()
        self.figure = glance.Figure("", "")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(TILE_HEIGHT)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def show_figure(self, figure: glance.Figure) -> None:
        self.figure = figure
        self.setAccessibleName(text := f"{figure.caption}: {figure.value}")
        self.setToolTip(f"<p>{html.escape(text)}</p><p>Click for the detail.</p>")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        box = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        inner = box.adjusted(8, 3, -4, -3)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(shade(MOODS[self.figure.mood]))
            painter.setPen(pen(ACCENT if self.underMouse() or self.hasFocus() else MOODS[self.figure.mood]))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(shade(colours.ALERT if self.figure.mood == "grave" else colours.INK))
            lines = ((self.figure.caption, (11,), False), (self.figure.value, (15, 13, 11), True))
            for text, sizes, is_value in lines:
                for pixels in sizes:
                    painter.setFont(sized(self.font(), pixels, is_value))
                    if painter.fontMetrics().horizontalAdvance(text) <= inner.width():
                        break
                shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(inner.width()))
                painter.drawText(inner, Qt.AlignmentFlag.AlignBottom if is_value else Qt.AlignmentFlag.AlignTop, shown)


class ResultStrip(QWidget):
    asked = Signal(str)
    """For a panel, by its name."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._widening: Widening | None = None
        self._text = ""
        self.tiles = {name: _Tile() for name in _DETAILS}
        self.advice = QLabel(textFormat=Qt.TextFormat.PlainText, indent=4)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.try_it = QToolButton()
        self.try_it.clicked.connect(self._try_widening)
        grid, row = QGridLayout(self), QHBoxLayout()
        grid.setContentsMargins(4, 0, 4, 1)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(2)
        for column, (name, tile) in enumerate(self.tiles.items()):
            tile.clicked.connect(partial(self.asked.emit, name))
            grid.addWidget(tile, 0, column)
            grid.setColumnStretch(column, _DETAILS[name])
        row.addWidget(self.advice, 1)
        row.addWidget(self.try_it)
        grid.addLayout(row, 1, 0, 1, len(self.tiles))
        for signal in (document.changed, document.planned, shelf_of(document).changed):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        case, result = self._document.case, self._document.result
        if not (case and result):
            return
        overall = glance.overall(case, result, rules := shelf_of(self._document).current().get("rules"))
        figures = (glance.time_out(result), glance.who_is_left(result), glance.margin(result))
        for tile, figure in zip(
            self.tiles.values(), (overall, *figures, glance.worst_bottleneck(case, result)), strict=True
        ):
            tile.show_figure(figure)
        problems = [
            one.message for one in (*verdict.findings(result), *(f for f in case.findings if f.severity == "error"))
        ]
        if rules and (failed := rules.having(False)):
            problems.append(f"{wording.count(len(failed), 'rule check')} failed. See Rule checks, under Check.")
        self._widening = best_widening(case, result)
        advice = self._widening.sentence(self._document.units) if self._widening else _next_step(result)
        self._text = problems[0] if problems else " ".join(filter(None, (self._gain(result), advice)))
        self.try_it.setVisible(self._widening is not None)
        self.try_it.setText("Try a wider bottleneck" if problems else "Try it as a scenario")
        self.try_it.setToolTip(
            f"<p>{html.escape(advice)} That is an estimate, which planning it will confirm or not.</p>"
        )
        self.advice.setToolTip(f"<p>{html.escape(self._text)}</p>")
        set_alert(self.advice, overall.mood == "grave" and bool(problems))
        self._fit_advice()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_advice()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()

    def _fit_advice(self) -> None:
        room = self.width() - 24 - (0 if self.try_it.isHidden() else self.try_it.sizeHint().width())
        self.advice.setText(self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, room))

    def _gain(self, result: Result) -> str:
        """Compare with the first scenario, if both plans get the same people out."""
        first = self._document.project.scenario()
        other = self._document.finished_plan(first) if first.name != self._document.scenario.name else None
        if other is None or (other.outside, other.is_workable) != (result.outside, result.is_workable):
            return ""
        gain = round(other.total_time - result.total_time)
        difference = f"{wording.clock(abs(gain))} {'sooner' if gain > 0 else 'later'}" if gain else "No sooner"
        return f"{difference} than “{first.name}”."

    def _try_widening(self) -> None:
        if widening := self._widening:
            document = self._document
            name = scenarios.free_name(document.project, f"Wider {widening.name}")
            try:
                document.apply("new scenario", partial(widening.as_scenario, name), name)
            except InputError as error:
                document.refuse(error)
            else:
                document.plan()


def _next_step(result: Result) -> str:
    if glance.margin(result).value == glance.NO_ASET:
        return "Next, under Check: set an ASET to see whether there is time enough, and check the rules."
    return "Next, under Deliver: write the report, and print the cards and wall plans."
