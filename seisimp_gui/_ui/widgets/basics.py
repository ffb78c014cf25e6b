"""Small widgets and layouts. Users' text is always shown as plain text."""

import html
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

STRETCH = None
Part = QWidget | QLayout | str | None


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    widget.setWordWrap(wrap)
    return widget


def tip(text: str) -> str:
    """Tooltips are rich text, so this keeps markup in a name from being obeyed."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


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


def button(text: str, action: Callable[[], object], hint: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tip(hint))
    widget.clicked.connect(lambda: action())
    return widget


def check(text: str, action: Callable[[bool], object], hint: str = "", checked: bool = False) -> QCheckBox:
    """`action` runs on the user's clicks only."""
    widget = QCheckBox(text)
    widget.setChecked(checked)
    widget.setToolTip(tip(hint))
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def needs(target: QWidget | QAction, missing: str | None, hint: str) -> None:
    """Enable a control, or disable it and say what is missing."""
    target.setEnabled(missing is None)
    if target.statusTip() != (missing or hint):
        target.setToolTip(tip(missing or hint))
        target.setStatusTip(missing or hint)


def popup(
    parent: QWidget, at: QPoint, entries: Sequence[tuple[str, Callable[[], object] | Sequence[Any]] | None]
) -> QMenu:
    """Show a context menu. None is a separator, and a list in place of an action is a submenu."""

    def fill(menu: QMenu, items: Sequence[Any]) -> None:
        for item in items:
            if item is None:
                menu.addSeparator()
            elif callable(item[1]):
                menu.addAction(menu_text(item[0])).triggered.connect(lambda _=False, action=item[1]: action())
            elif item[1]:
                fill(menu.addMenu(menu_text(item[0])), item[1])

    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    fill(menu, entries)
    menu.popup(at)
    return menu


class Choice(QComboBox):
    """A list of labelled values. `action` runs on the user's choices only."""

    def __init__(
        self,
        action: Callable[[Any], object] | None = None,
        options: Iterable[tuple[Any, str]] = (),
        hint: str = "",
        width: int = 8,
    ) -> None:
        super().__init__()
        self._options: list[tuple[Any, str]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(width)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self.setToolTip(tip(hint))
        self.offer(options)
        if action:
            self.activated.connect(lambda: action(self.value))

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if 0 <= self.currentIndex() < len(self._options) else None

    @property
    def values(self) -> list[Any]:
        return [value for value, _ in self._options]

    def offer(self, options: Iterable[tuple[Any, str]]) -> None:
        """Replace the list, and keep the choice if it is still on it."""
        options, chosen = list(options), self.value
        if options != self._options:
            with QSignalBlocker(self):
                self.clear()
                self.addItems([text for _, text in options])
            self._options = options
            self.choose(chosen)

    def choose(self, *wanted: Any) -> None:
        """Show the first of these values that is on the list."""
        values = self.values
        if (found := next((values.index(value) for value in wanted if value in values), None)) is not None:
            self.setCurrentIndex(found)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a panel must not change whatever passes under the pointer."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Line(QLabel):
    """One line of text that shortens itself, and never widens the window."""

    def __init__(self, style: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(style)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.full_text = ""

    def say(self, text: str) -> None:
        self.full_text = text
        self.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, max(self.width() - 4, 40)))
        self.setToolTip(tip(text) if self.text() != text else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self.full_text)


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


class CheckList(QWidget):
    """A box to tick for each option, given as its value and its text."""

    def __init__(self, options: dict[str, str], ticked: Collection[str]) -> None:
        super().__init__()
        self.boxes = {
            value: check(menu_text(text), lambda _: None, checked=value in ticked) for value, text in options.items()
        }
        self.setLayout(column(*self.boxes.values(), spacing=2))

    @property
    def checked(self) -> list[str]:
        return [value for value, box in self.boxes.items() if box.isChecked()]

    def clear_ticks(self) -> None:
        for box in self.boxes.values():
            box.setChecked(False)
