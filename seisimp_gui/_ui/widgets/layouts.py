"""Rows, columns, and the containers that arrange other widgets."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from .text import label

STRETCH = None
Part = QWidget | QLayout | str | None


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int) -> Any:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(label(part) if isinstance(part, str) else part)
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6, grow: Part = None) -> QVBoxLayout:
    """`grow` is the part that takes the spare height."""
    layout = _filled(QVBoxLayout(), parts, margin, spacing)
    if grow is not None:
        layout.setStretch(parts.index(grow), 1)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout, width: int | None = None) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(holding(layout))
    if width:
        area.setFixedWidth(max(width, layout.minimumSize().width() + area.verticalScrollBar().sizeHint().width()))
    return area


def split(orientation: Qt.Orientation, parts: dict[QWidget, int]) -> QSplitter:
    """`parts` gives each widget its share of the room."""
    splitter = QSplitter(orientation)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(1)
    for at, (widget, share) in enumerate(parts.items()):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, share)
    splitter.setSizes([1000 * share for share in parts.values()])
    return splitter


class Placeholder(QStackedWidget):
    """Shows its content, or in its place a message that says what to do next."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._message = label("", "placeholder", wrap=True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.addWidget(self._message)
        self.addWidget(content)

    @property
    def message(self) -> str:
        return self._message.text()

    def explain(self, message: str) -> None:
        """An empty message brings the content back."""
        self._message.setText(message)
        self.setCurrentIndex(0 if message else 1)


class Group(QWidget):
    """A heading that folds its content away."""

    def __init__(self, title: str, *parts: Part, is_open: bool = True) -> None:
        super().__init__()
        self.heading = QToolButton()
        self.heading.setObjectName("group")
        self.heading.setText(title)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.heading.setIconSize(QSize(9, 9))
        self._body = holding(column(*parts, margin=8, spacing=5))
        self.heading.clicked.connect(lambda: self.set_open(self._body.isHidden()))
        self.setLayout(column(self.heading, self._body, spacing=0))
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
