"""What every panel does: redraw when it is both out of date and visible, and fetch its data on a worker."""

import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ..._workflow.monitor import Monitor
from ..state.desk import Desk
from ..theme import theme
from ..widgets.layouts import column

T = TypeVar("T")
_GROWTH_EVERY_S = 0.5
PANEL_WIDTH = 285


class Panel(QWidget):
    def __init__(self, desk: Desk, *signals: SignalInstance) -> None:
        super().__init__()
        self.desk, self.document = desk, desk.document
        self._stale = True
        self._drawn: object = None
        for signal in (desk.theme_changed, *signals):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def is_drawn(self, *state: object) -> bool:
        """Whether the last call gave the same state, in the same theme, so that drawing can be skipped."""
        before, self._drawn = self._drawn, (theme(), state)
        return before == self._drawn

    def invalidate(self, *_: object) -> None:
        self._stale = True
        if self.isVisible():
            self.desk.redraws.request(self._redraw)

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.desk.redraws.request(self._redraw)

    def _redraw(self) -> None:
        if self.isVisible():
            self._stale = False
            self.refresh()


class Fetched(Generic[T]):
    """Data that a panel asks for by a key. It is fetched when the key changes, and the old data stays until then."""

    def __init__(self, panel: Panel, lane: str) -> None:
        self._panel, self._lane = panel, lane
        self._key: Any = None
        self._work: Callable[[Monitor], T] | None = None
        self._asked = 0.0
        self.value: T | None = None
        self.error = ""
        panel.document.replaced.connect(self.clear)

    def clear(self) -> None:
        self._panel.desk.jobs.cancel(self._lane)
        self._key, self._work, self.value, self.error = None, None, None, ""

    def want(self, key: Any, work: Callable[[Monitor], T]) -> None:
        if key != self._key:
            self._key, self._work = key, work
            self._panel.desk.jobs.cancel(self._lane)
            # A worker slows the drawing, so it starts after the panels that are waiting.
            self._panel.desk.redraws.request(self._start)

    def _start(self) -> None:
        if self._work:
            self._asked = time.monotonic()
            self._panel.desk.jobs.submit(self._lane, self._panel, self._work, self._arrived, self._failed)

    def grow(self) -> None:
        """Fetch again as a run fills its volumes, but never faster than the answers come."""
        if not self._panel.isVisible():
            self._key = None
            self._panel.invalidate()
        elif time.monotonic() - self._asked > _GROWTH_EVERY_S and not self._panel.desk.jobs.is_busy(self._lane):
            self._start()

    @property
    def message(self) -> str:
        """What to show while there is no value."""
        return "" if self.value is not None else self.error or "Working…"

    def _arrived(self, value: T) -> None:
        self.value, self.error = value, ""
        self._panel.invalidate()

    def _failed(self, error: str) -> None:
        self.value, self.error = None, error
        self._panel.invalidate()


class Lazy(QWidget):
    """Builds its content when it is first shown, which keeps the first window quick."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self._content: Any = None
        self.setLayout(column())

    @property
    def content(self) -> Any:
        if self._content is None:
            self._content = self._build()
            layout = self.layout()
            assert layout is not None
            layout.addWidget(self._content)
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        self.content.show()
