"""Panels are redrawn one at a time, so that the window answers the mouse between them."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


class Redraws(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[Callable[[], None], None] = {}
        self._closed = False
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._next)

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    def request(self, redraw: Callable[[], None]) -> None:
        if not self._closed:
            self._waiting[redraw] = None
            if not self._timer.isActive():
                self._timer.start()

    def close(self) -> None:
        self._closed = True
        self._waiting.clear()

    def _next(self) -> None:
        if self._waiting:
            redraw = next(iter(self._waiting))
            del self._waiting[redraw]
            try:
                redraw()
            finally:
                if self._waiting:
                    self._timer.start()
