"""The manual, offline."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from ..theme import resource, theme
from ..widgets.basics import STRETCH, button, column, row

_PICTURE_WIDTH = 820


def manual_folder() -> Path:
    """Inside the installed package, or in a checkout beside it."""
    return resource("manual") if (resource("manual") / "index.md").exists() else resource("").parents[1] / "docs"


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = manual_folder() / QUrl(name).path()
        if kind == QTextDocument.ResourceType.ImageResource.value:
            return QImage(str(path)).scaledToWidth(_PICTURE_WIDTH, Qt.TransformationMode.SmoothTransformation)
        return path.read_text("utf-8") if path.is_file() else ""

    def set_page_style(self) -> None:
        """Markdown has no say in spacing, and Qt's own is cramped."""
        document = self.document()
        document.setDocumentMargin(18)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setBorderBrush(theme().line)  # type: ignore[arg-type]
                frame.setFormat(style)
        block = document.begin()
        while block.isValid():
            if (spacing := block.blockFormat()).headingLevel():
                spacing.setTopMargin(14)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget, page: str = "index.md") -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("SeisImp manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.browser = _Browser()
        self.browser.setOpenExternalLinks(True)
        self.browser.sourceChanged.connect(self.browser.set_page_style)
        self.browser.setSource(QUrl(page))
        controls = row(
            button("Back", self.browser.backward),
            button("Contents", lambda: self.browser.setSource(QUrl("index.md"))),
            STRETCH,
            margin=6,
        )
        self.setLayout(column(controls, self.browser, spacing=0))
        self.resize(900, 700)
        self.show()
