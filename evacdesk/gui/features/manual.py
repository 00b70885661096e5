"""The manual, read from the files that ship with the program."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextLength, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from evacdesk.gui.state.document import Document
from evacdesk.support.bundled import MANUAL

SIZE = QSize(940, 860)
PICTURE_WIDTH = 860  # pixels


class _Pages(QTextBrowser):
    """Qt's Markdown has no anchors for headings, and shows pictures at their full size."""

    def doSetSource(self, url: QUrl | str, type: object = None) -> None:
        url = QUrl(url)
        super().doSetSource(url, QTextDocument.ResourceType.MarkdownResource)
        document = self.document()
        document.setDocumentMargin(18)
        block, wanted = document.begin(), None
        while block.isValid():
            layout, cursor = block.blockFormat(), QTextCursor(block)
            if layout.headingLevel():
                layout.setTopMargin(14)
                layout.setBottomMargin(6)
                cursor.setBlockFormat(layout)
                if re.sub(r"[^\w -]", "", block.text()).lower().replace(" ", "-") == url.fragment():
                    wanted = block
            block = block.next()
        for table in (frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)):
            grid = table.format()
            grid.setCellPadding(4)
            grid.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            table.setFormat(grid)
        if wanted:
            self.verticalScrollBar().setValue(round(document.documentLayout().blockBoundingRect(wanted).top()))

    def loadResource(self, type: int, name: QUrl | str) -> object:
        if type != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(type, name)
        image = QImage(self.source().resolved(name).toLocalFile())
        width = min(image.width(), PICTURE_WIDTH)
        return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation) if width else image


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget, _: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("evacdesk manual")
        self.pages = _Pages(openLinks=False)
        self.pages.anchorClicked.connect(self._follow)
        back, home = (QPushButton(text, autoDefault=False) for text in ("&Back", "&Contents"))
        back.clicked.connect(self.pages.backward)
        home.clicked.connect(lambda: self.open_page("index.md"))
        self.search = QLineEdit(placeholderText="Find on this page")
        self.search.returnPressed.connect(self._find)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (back, home, self.search):
            row.addWidget(widget)
        column.addLayout(row)
        column.addWidget(self.pages)
        self.resize(SIZE.boundedTo(self.screen().availableSize() - QSize(40, 60)))
        self.open_page("index.md")

    def open_page(self, name: str) -> None:
        self.pages.setSource(QUrl.fromLocalFile(MANUAL / name))

    def _follow(self, link: QUrl) -> None:
        url = self.pages.source().resolved(link)
        if url.isLocalFile() and url.path().endswith(".md"):
            self.pages.setSource(url)
        else:
            QDesktopServices.openUrl(url)

    def _find(self) -> None:
        if not self.pages.find(self.search.text()):
            self.pages.moveCursor(QTextCursor.MoveOperation.Start)
            self.pages.find(self.search.text())
