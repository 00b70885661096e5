"""Cache a picture between frames, and repaint it in slices so that the window stays responsive."""

import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QWidget

from evacdesk.gui.plan_view.backdrop import PAPER
from evacdesk.gui.widgets.theme import shade

SLICE_SECONDS = 0.035
SETTLE_MILLISECONDS = 90  # while the view moves, the old picture is moved with it for this long


class CachedPicture:
    def __init__(
        self,
        widget: QWidget,
        paint: Callable[[QPainter], Iterator[None]],
        paint_over: Callable[[QPainter], None] = lambda _: None,
    ) -> None:
        """`paint_over` paints what is to lie above all that moves."""
        self._paint_over = paint_over
        self._over = QPixmap()
        self._widget = widget
        self._paint = paint
        self._done: tuple[QPixmap, QTransform] | None = None
        self._draft: tuple[QPixmap, QTransform, QPainter, Iterator[None]] | None = None
        self._is_due = True
        self._settling = QTimer(widget, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self.renew)
        self._next_slice = QTimer(widget, singleShot=True, interval=0)
        self._next_slice.timeout.connect(widget.update)

    @property
    def is_current(self) -> bool:
        return not (self._is_due or self._draft or self._settling.isActive())

    def renew(self) -> None:
        self.drop_draft()
        self._settling.stop()
        self._is_due = True
        self._widget.update()

    def forget(self) -> None:
        """The old picture is of no use even for a moment."""
        self._done = None
        self.renew()

    def moved(self) -> None:
        self.drop_draft()
        if not self._settling.isActive():
            self._settling.start()
        self._widget.update()

    def drop_draft(self) -> None:
        if self._draft:
            self._draft[2].end()
            self._draft = None

    def draw(self, painter: QPainter, view: QTransform) -> None:
        """`view` says where the picture's subject now lies."""
        if self._is_due:
            self._start(view)
        if self._draft:
            self._advance()
        if self._done is None or self._done[1] != view or self._done[0].deviceIndependentSize() != self._widget.size():
            painter.fillRect(self._widget.rect(), shade(PAPER))
        if self._done:
            self._place(painter, self._done[0], view)

    def draw_over(self, painter: QPainter, view: QTransform) -> None:
        self._place(painter, self._over, view)

    def _place(self, painter: QPainter, pixmap: QPixmap, view: QTransform) -> None:
        if self._done:
            painter.setTransform(self._done[1].inverted()[0] * view if self._done[1] != view else QTransform())
            painter.drawPixmap(0, 0, pixmap)
            painter.setTransform(QTransform())  # resetTransform would make its window that of the whole program

    def _blank(self, colour: QColor) -> tuple[QPixmap, QPainter]:
        ratio = self._widget.devicePixelRatioF()
        pixmap = QPixmap(self._widget.size() * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(colour)
        painter = QPainter(pixmap)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._widget.font())
        return pixmap, painter

    def _start(self, view: QTransform) -> None:
        pixmap, painter = self._blank(shade(PAPER))
        self._draft = (pixmap, view, painter, self._paint(painter))
        self._is_due = False

    def _advance(self) -> None:
        assert self._draft
        (pixmap, view, _, steps) = self._draft
        deadline = time.perf_counter() + SLICE_SECONDS
        for _ in steps:
            if time.perf_counter() > deadline:
                self._next_slice.start()
                return
        self.drop_draft()
        self._done = (pixmap, view)
        self._over, painter = self._blank(QColor(0, 0, 0, 0))
        with painter:
            self._paint_over(painter)
